//! The 40-pin header. Tutorials often count its positions, where settings take GPIO numbers.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::words::comma_list;

/// The highest GPIO on the header.
pub(super) const MAX_GPIO: u8 = 27;
/// The position of each GPIO, from GPIO0 on.
const POSITIONS: [u8; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18,
    22, 37, 13,
];

/// Where a GPIO is on the header, counted from 1.
pub fn header_pin(gpio: u8) -> Option<u8> {
    POSITIONS.get(usize::from(gpio)).copied()
}

fn gpio_at(position: u8) -> Option<u8> {
    (0..)
        .zip(POSITIONS)
        .find_map(|(gpio, at)| (at == position).then_some(gpio))
}

/// The end of a message that translates `positions`, if each has a GPIO.
pub(super) fn hint(positions: &[u8]) -> Option<String> {
    let gpios: Option<Vec<u8>> = positions.iter().copied().map(gpio_at).collect();
    let (from, to) = (comma_list(positions), comma_list(gpios?));
    match positions {
        [] => None,
        [_] => Some(format!("; header pin {from} is GPIO{to}")),
        _ => Some(format!("; header pins {from} are GPIO {to}")),
    }
}
