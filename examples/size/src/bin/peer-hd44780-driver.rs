//! hd44780-driver printing a word.

#![no_std]
#![no_main]

use core::hint::black_box;

use hd44780_driver::HD44780;
use size::{NullHardware, Pin};

#[cortex_m_rt::entry]
fn main() -> ! {
    let [rs, e, d4, d5, d6, d7] = [0, 1, 2, 3, 4, 5].map(Pin);
    let mut lcd = HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut NullHardware);
    loop {
        if let Ok(lcd) = &mut lcd {
            _ = lcd.write_str(black_box("Hello"), &mut NullHardware);
        }
    }
}
