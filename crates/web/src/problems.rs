//! Finds the problems in a board's status, and gives the fix for each.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::Status;

/// Each line of `status` that reports a problem, with its fix.
pub(crate) fn problems(status: &Status) -> Vec<[String; 2]> {
    let lines = status.0.iter();
    let problem = |(name, value): &(String, String)| {
        let fix = fix(name, value)?;
        Some([format!("{name}: {value}"), fix.into()])
    };
    lines.filter_map(problem).collect()
}

/// `None` if the line reports no problem. Error counts are left out: they never go down again.
fn fix(name: &str, value: &str) -> Option<&'static str> {
    Some(match (name, value) {
        ("wrong setting", _) => "Correct it in cmdline.txt on the card, or under Settings.",
        ("bus fault", _) => {
            "Check the panel's power and wires, and that lcd.wiring and lcd.address match it."
        }
        ("line fault", _) => "Switch the board off, and check that wire.",
        ("hold", _) => "Type hold off on the console.",
        ("network", "up") => return None,
        ("network", "conflict") => "Another device has this address. Change lcd.net.",
        ("network", "unsupported") => "This board has no Ethernet driver. Set lcd.net=off.",
        ("network", _) => "Check the cable and the router's DHCP, or give lcd.net a fixed address.",
        ("mqtt", _) if value.starts_with("online") => match value.split_once(", but ")?.1 {
            cause if cause.starts_with("another display") => "Give each board its own lcd.name.",
            _ => "Check the broker's access list for lcd.user.",
        },
        ("mqtt", _) => "Check that the broker runs, and check lcd.mqtt, lcd.user and lcd.password.",
        ("startup warning", _) => {
            "Correct the file that lcd.startup names, or save again to replace it."
        }
        _ if name.ends_with("warning") => "See docs/troubleshooting.md.",
        _ => return None,
    })
}
