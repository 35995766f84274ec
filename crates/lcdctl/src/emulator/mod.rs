//! The firmware in QEMU, with a simulated panel wired as its settings say: live, or played back
//! on its own clock. `barelcd_sim::Qemu` is the process beneath it.

mod attached;
mod card_boot;
mod cmdline;
mod image;
mod live;
mod network;
mod playback;
mod steady;

use anyhow::{Context, Result};
use barelcd_sim::{Model, Qemu};

pub use card_boot::use_card_boot_files;
pub use cmdline::ignored_words;
pub use image::{is_small_program, require_console};
pub use live::Emulator;
pub use playback::{Playback, Progress};

use crate::{Pi, Target, panel};

/// QEMU with the target's image and settings, not yet launched.
pub fn qemu(target: &Target) -> Result<Qemu> {
    let image = target.qemu.as_ref();
    let image = image.context("this command watches QEMU's pins: add --emulate")?;
    let model = match target.pi {
        None | Some(Pi::Three) => Model::Pi3B,
        Some(Pi::Four) => Model::Pi4B,
    };
    let mut qemu = Qemu::new(image).model(model).append(&target.args);
    if let Some(lan) = network::lan(&panel::settings(target)).filter(|_| model == Model::Pi3B) {
        qemu = qemu.lan(lan);
    }
    if let Some(card) = card_boot::open(target)? {
        qemu = qemu.card(card);
    }
    cmdline::check_length(&qemu, &target.args)?;
    if let Some(warning) = ignored_words(target) {
        eprintln!("{warning}");
    }
    Ok(qemu)
}
