//! These commands adjust the panel, or start a demo.

use alloc::vec::Vec;
use core::time::Duration;

use barelcd::Brightness;
use barelcd_protocol::{Cause, Reply, cause};

use crate::demos::{MORE_ROM_ADVICE, ROM_ADVICE};
use crate::display::Display;
use crate::log::Log;
use crate::panel::Faults;
use crate::settings::Demo;
use crate::time::TimeSource::{Command, Computer};
use crate::wait::{Awaited, TypedOutcome};

pub(crate) fn brightness(display: &mut Display, step: u8) -> Result<Reply, Cause> {
    if !display.module().family.has_brightness() {
        return Err(cause!(
            "only a VFD has a brightness; set lcd.controller=vfd"
        ));
    }
    display.look_mut().brightness = Brightness::from_byte(step);
    Ok(Reply::DONE)
}

pub(crate) fn contrast(display: &mut Display, percent: u8) -> Result<Reply, Cause> {
    if !display.module().family.has_contrast() {
        return Err(cause!(
            "only an ST7032 or a US2066 sets its own contrast; turn the panel's trimmer"
        ));
    }
    display.look_mut().contrast = percent;
    Ok(Reply::DONE)
}

pub(crate) fn demo(display: &mut Display, demos: Vec<Demo>, log: &mut Log) -> Reply {
    if demos.is_empty() {
        display.stop_demos();
        return Reply::DONE;
    }
    let has_rom_demo = demos.contains(&Demo::Rom);
    display.play_demos(demos);
    if !has_rom_demo {
        return Reply::DONE;
    }
    // Logged, since programs may rely on the reply as it is.
    log.add(format_args!("at code E0, {MORE_ROM_ADVICE}"));
    Reply::note(format_args!("look at code E0 on the panel: {ROM_ADVICE}"))
}

pub(crate) fn timetest(display: &mut Display, faults: &Faults) -> Result<TypedOutcome, Cause> {
    if let Some(fault) = faults.bus() {
        return Err(fault.clone());
    }
    display.start_speed_test();
    Ok(Awaited::SpeedTest.into())
}

/// Executes `time`. With `--auto` it prints nothing, since no person asked.
pub(crate) fn time(display: &mut Display, unix: Option<Duration>, is_automatic: bool) -> Reply {
    let now = display.now();
    if let Some(unix) = unix {
        display.set_wall_clock(unix, now, if is_automatic { Computer } else { Command });
    }
    Reply::Lines(match is_automatic {
        true => Vec::new(),
        false => display.wall_clock().report(now),
    })
}
