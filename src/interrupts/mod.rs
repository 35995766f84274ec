//! The interrupt controller, which differs between the two SoCs.

mod bcm2711;
mod bcm2837;

use crate::chip::Chip;

/// Sends the UART's and the timers' interrupts to core 0, and turns all others off.
pub fn route() {
    match Chip::current() {
        Chip::Bcm2837 => bcm2837::route(),
        Chip::Bcm2711 => bcm2711::route(),
    }
}

/// Call at the end of the interrupt handler.
pub fn acknowledge() {
    // A BCM2837 holds no request once its source has dropped it.
    if Chip::current() == Chip::Bcm2711 {
        bcm2711::acknowledge();
    }
}

/// Runs `sleep` so that the USB controller's interrupt also ends it. Like the timer's, that one is
/// never taken. On a Pi 4 this only runs `sleep`.
pub fn with_usb_wakeup(sleep: impl FnOnce()) {
    match Chip::current() {
        Chip::Bcm2837 => bcm2837::with_usb_wakeup(sleep),
        Chip::Bcm2711 => sleep(),
    }
}
