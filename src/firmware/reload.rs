//! The firmware's side of starting a loaded image: it stops the devices that the library does not know of.

use core::sync::atomic::{AtomicBool, Ordering};

use barelcd_kernel::chainload::{self, BootSource};
use barelcd_kernel::{cpu, mailbox, watchdog};

use super::{pins, serial, supervisor};

static IS_TRIAL: AtomicBool = AtomicBool::new(false);
static IS_STAGING_TAKEN: AtomicBool = AtomicBool::new(false);

/// Takes the second argument of `main`.
pub fn record_boot_source(argument: usize) {
    let is_trial = BootSource::from_argument(argument) == BootSource::Trial;
    IS_TRIAL.store(is_trial, Ordering::Relaxed);
}

pub fn is_trial() -> bool {
    IS_TRIAL.load(Ordering::Relaxed)
}

/// Returns the staging area the first time, and `None` after that.
pub fn take_staging() -> Option<&'static mut [u8]> {
    // SAFETY: the flag lets only one call through.
    (!IS_STAGING_TAKEN.swap(true, Ordering::Relaxed)).then(|| unsafe { chainload::staging() })
}

/// Starts the image that the application has checked.
pub fn start_image(is_trial: bool) -> ! {
    serial::drain();
    cpu::mask_interrupts();
    pins::stop_pwm();
    #[cfg(feature = "net")]
    super::usb::stop();
    mailbox::wait_until_idle();
    watchdog::feed();
    // If an update hangs, the watchdog brings back the card's image.
    if is_trial {
        supervisor::arm_watchdog();
    }
    let source = if is_trial {
        BootSource::Trial
    } else {
        BootSource::Loaded
    };
    // SAFETY: `Board::start_image` is only called for a checked image. USB and the GPU, which are
    // the only devices that write to RAM, are idle.
    unsafe { chainload::start(source) }
}
