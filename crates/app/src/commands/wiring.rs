//! These functions serve `set` and `hold`, the commands for getting a panel to work.

use alloc::vec::Vec;

use barelcd::Repair;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::names::{one_of, strip_prefix};
use barelcd_protocol::{Cause, Remark, Reply, cause};

use crate::settings::{MASK, Settings, Signal, Source, Wire};

/// The reply to `set`.
pub(crate) fn how_to_keep(settings: &Settings) -> Reply {
    let line = settings.line();
    let advice = match line.contains(MASK) {
        false => "to keep this, replace the lcd words in cmdline.txt with:",
        true => {
            "to keep this, replace the lcd words in cmdline.txt with these, but keep your secret for ***:"
        }
    };
    let mut notes = Vec::from([advice.into(), line]);
    if let keys @ [_, ..] = &settings.keys_awaiting_restart()[..] {
        notes.push(alloc::format!(
            "run save and then reboot to apply lcd.{}",
            keys.join(", lcd.")
        ));
    }
    Reply::Remarks(notes.into_iter().map(Remark::Note).collect())
}

/// Whether a `set` of `typed`, which leads from `old` to `new`, must start the screen again. It must
/// if the panel or its bus differs, or if it names what to show, or the wiring, even as they were.
pub(crate) fn affects_screen(old: &Settings, new: &Settings, typed: &str) -> bool {
    let panel = |settings: &Settings| {
        let mut hardware = settings.hardware()?;
        hardware.wiring.backlight.clear();
        hardware.wiring.buttons.clear();
        hardware.wiring.backlight_is_active_low = false;
        (hardware.module.contrast, hardware.module.repair) = (0, Repair::Full);
        Some(hardware)
    };
    let restarts = |word: &str| {
        let word = strip_prefix(word, "lcd.").unwrap_or(word);
        (["text=", "demo=", "wiring="].iter()).any(|key| strip_prefix(word, key).is_some())
    };
    panel(old) != panel(new)
        || (&old.text, &old.demos) != (&new.text, &new.demos)
        || typed.split(' ').any(restarts)
}

/// A mask of the pins to release. R/W stays low, since a panel whose R/W floats high may drive 5 V
/// into the Pi.
pub(crate) fn unused_pins(old: &Settings, new: &Settings) -> u32 {
    let bit = |wire: &Wire| match wire.source {
        Source::Gpio(pin) if wire.kind != Signal::Rw => 1 << pin,
        _ => 0,
    };
    let pins = |settings: &Settings| settings.wires().iter().map(bit).sum::<u32>();
    pins(old) & !pins(new)
}

/// The output called `name`. R/W may never go high, so it cannot be held.
pub(crate) fn holdable_wire(settings: &Settings, name: &str) -> Result<Wire, Cause> {
    let is_holdable = |wire: &Wire| {
        matches!(wire.source, Source::Gpio(_)) && !wire.kind.is_input() && wire.kind != Signal::Rw
    };
    let wires: Vec<Wire> = settings.wires().into_iter().filter(is_holdable).collect();
    // `K` names any single backlight pin.
    let is_named = |wire: &&Wire| {
        wire.signal.eq_ignore_ascii_case(name)
            || wire.kind == Signal::LedJumper && name.eq_ignore_ascii_case("K")
    };
    let found = wires.iter().find(is_named);
    found.copied().ok_or_else(|| {
        let advice = one_of("use", wires.len(), &|index| wires[index].signal);
        cause!("LINE cannot be \"{}\"; {advice}", Quoted(name))
    })
}
