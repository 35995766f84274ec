//! A 16x2 on the pins of a micro:bit v1, with blocking calls. ../README.md has the wiring.

#![no_std]
#![no_main]

use core::time::Duration;

use barelcd::bus::{Parallel, Pins};
use barelcd::{Clock, DelayClock, DrawError, Lcd, Level, Module, Position, Screen};
use nrf51_hal::gpio::{self, p0};
use nrf51_hal::{Timer, pac};
use panic_halt as _;

#[cortex_m_rt::entry]
fn main() -> ! {
    let chip = pac::Peripherals::take().unwrap();
    let port = p0::Parts::new(chip.GPIO);
    let output = |pin: gpio::Pin<gpio::Disconnected>| pin.into_push_pull_output(gpio::Level::Low);
    let pins = Pins {
        e: output(port.p0_02.degrade()),
        e2: None,
        rs: output(port.p0_03.degrade()),
        data: [
            output(port.p0_23.degrade()),
            output(port.p0_22.degrade()),
            output(port.p0_21.degrade()),
            output(port.p0_16.degrade()),
        ],
    };
    let clock = DelayClock::new(Timer::new(chip.TIMER0));
    let mut lcd = Lcd::for_module(Parallel::new(pins), clock, Module::default());

    loop {
        for percent in (0..=100).step_by(4) {
            draw(lcd.screen(), percent).unwrap();
            // The first call starts the panel. Each sends what has changed, and repairs any glitch.
            // These pins cannot fail.
            let Ok(()) = lcd.repair();
            lcd.clock().delay(Duration::from_millis(500));
        }
    }
}

fn draw(screen: &mut Screen, percent: u32) -> Result<(), DrawError> {
    screen.clear();
    write!(screen, "Lädt… {percent} %");
    screen.bar(Position::new(1, 0), 16, Level::new(percent, 100))?;
    Ok(())
}
