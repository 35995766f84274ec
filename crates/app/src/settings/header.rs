//! The 40-pin header. Tutorials often use physical pin numbers; settings use GPIO numbers.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::words::comma_list;

/// The highest GPIO on the header.
pub(super) const MAX_GPIO: u8 = 27;
/// The physical pin of each GPIO, starting with GPIO0.
const PHYSICAL_PINS: [u8; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18,
    22, 37, 13,
];

/// Returns the physical pin of a GPIO.
pub fn header_pin(gpio: u8) -> Option<u8> {
    PHYSICAL_PINS.get(usize::from(gpio)).copied()
}

fn gpio_for_physical_pin(position: u8) -> Option<u8> {
    (0..)
        .zip(PHYSICAL_PINS)
        .find_map(|(gpio, at)| (at == position).then_some(gpio))
}

/// Returns an error suffix that gives the GPIO number of each physical pin in `positions`.
pub(super) fn physical_pin_hint(positions: &[u8]) -> Option<String> {
    let gpios: Option<Vec<u8>> = positions
        .iter()
        .copied()
        .map(gpio_for_physical_pin)
        .collect();
    let (from, to) = (comma_list(positions), comma_list(gpios?));
    match positions {
        [] => None,
        [_] => Some(format!("; header pin {from} is GPIO{to}")),
        _ => Some(format!("; header pins {from} are GPIO {to}")),
    }
}
