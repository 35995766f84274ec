//! `lcd` printing a word.

#![no_std]
#![no_main]

use core::hint::black_box;

use lcd::{Display, DisplayBlink, DisplayCursor, DisplayMode, FunctionDots, FunctionLine};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut lcd = Display::new(size::NullHardware);
    lcd.init(FunctionLine::Line2, FunctionDots::Dots5x8);
    lcd.display(
        DisplayMode::DisplayOn,
        DisplayCursor::CursorOff,
        DisplayBlink::BlinkOff,
    );
    loop {
        lcd.print(black_box("Hello"));
    }
}
