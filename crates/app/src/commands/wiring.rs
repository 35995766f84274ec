//! These functions serve `set` and `hold`, the commands for getting a panel to work.

use alloc::vec::Vec;

use barelcd_protocol::message::Quoted;
use barelcd_protocol::names::one_of;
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
    Reply::Remarks([advice.into(), line].map(Remark::Note).into())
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
    let found = wires
        .iter()
        .find(|wire| wire.signal.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| {
        let advice = one_of("use", wires.len(), &|index| wires[index].signal);
        cause!("LINE cannot be \"{}\"; {advice}", Quoted(name))
    })
}
