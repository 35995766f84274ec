//! barelcd's write-through driver printing a word.

#![no_std]
#![no_main]

use core::hint::black_box;

use barelcd::bus::{MixedPins, Parallel};
use barelcd::{Direct, Geometry};
use size::{NullHardware, Pin};

#[cortex_m_rt::entry]
fn main() -> ! {
    let [rs, e, d4, d5, d6, d7] = [0, 1, 2, 3, 4, 5].map(Pin);
    let data = (d4, d5, d6, d7);
    let bus = Parallel::new(MixedPins { rs, e, data });
    let mut lcd = Direct::new(bus, NullHardware, Geometry::default());
    let Ok(()) = lcd.start();
    loop {
        let Ok(()) = lcd.write_codes(black_box(b"Hello"));
    }
}
