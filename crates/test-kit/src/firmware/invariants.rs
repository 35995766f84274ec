//! What must hold for any input at all. The property tests and the fuzz targets both call these.

use barelcd_app::command_line_in_tags;
use barelcd_app::settings::Settings;
use barelcd_sim::{Circuit, Geometry};

use super::rig::{FirmwareRig, MS};

/// Leaves the Matrix Orbital protocol, discards the line, and leaves raw mode.
const BACK_TO_THE_PROMPT: &[u8] = b"\x18\x18\x18\r\x03";

/// After any bytes on the UART, a good command works, and no timing rule was broken on the way.
pub fn serial(protocol: &str, bytes: &[u8]) {
    let setup = Circuit {
        geometry: Geometry::new(20, 4).unwrap(),
        ..Circuit::default()
    };
    let mut rig = FirmwareRig::boot(
        format!("lcd.size=20x4 lcd.demo=off lcd.protocol={protocol}"),
        setup,
    );
    rig.send(bytes);
    let timeout = (1000 + 10 * bytes.len() as u64) * MS;
    assert!(
        rig.run_until(timeout, |hardware| hardware.input.is_empty()),
        "the input was not taken"
    );
    rig.run(300 * MS);
    rig.send(BACK_TO_THE_PROMPT);
    rig.run(300 * MS);
    assert_eq!(rig.show(&["init", "msg good"])[0], "good                ");
}

/// Any command line gives short, printable messages and a console that answers.
pub fn settings(bytes: &[u8]) {
    let (settings, problems) = Settings::parse(bytes);
    assert!(problems.len() <= 40);
    for problem in problems.iter().map(ToString::to_string) {
        assert!(
            problem.len() < 400 && !problem.contains(char::is_control),
            "{problem:?}"
        );
    }
    let mut rig = FirmwareRig::boot(bytes, Circuit::default());
    rig.send(BACK_TO_THE_PROMPT);
    rig.run(60 * MS);
    assert_eq!(rig.ask("ping"), ["pong", "ok"]);
    let driven: Vec<u8> = (0..28)
        .filter(|&pin| rig.hardware().sim.is_output(pin))
        .collect();
    assert!(
        !driven.contains(&14) && !driven.contains(&15),
        "a UART pin is driven"
    );
    assert!(
        settings.wiring().is_some() || driven.is_empty(),
        "impossible wiring drives {driven:?}"
    );
}

/// Whatever is found in any memory is text from within it.
pub fn boot_tags(memory: &[u8]) {
    if let Some(line) = command_line_in_tags(memory) {
        assert!(line.len() + 16 <= memory.len() && !line.contains(&0));
        assert_eq!(memory[4..8], *b"\x01\0AT");
    }
}

/// Any template is rejected with its place, or is drawn in every style with any value. The first
/// line of `bytes` is the value, and the rest is the template.
pub fn template(bytes: &[u8]) {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(300)]);
    let (value, template) = text.split_once('\n').unwrap_or(("37.5", &text));
    let [value, template] = [value, template].map(|text| text.replace(char::is_control, " "));
    let mut rig = FirmwareRig::boot("lcd.text= lcd.heal=off", Circuit::default());
    rig.show(&[&format!("value a {value}")]);
    for command in [
        "row --live --scroll 0",
        "page p --live --big --",
        "notify --live --wrap --",
    ] {
        let reply = rig.ask(format!("{command} {template}"));
        let last = reply.last().unwrap();
        assert!(
            last == "ok" || last.starts_with("error: at character "),
            "{reply:?}"
        );
        rig.show(&["value a -1e30", &format!("value a {value}")]);
    }
    assert_eq!(rig.show(&["init", "msg good"])[0].trim_end(), "good");
}
