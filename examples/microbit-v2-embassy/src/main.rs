//! A 16x2 on an I2C backpack of a micro:bit v2, with Embassy. ../README.md has the wiring.

#![no_std]
#![no_main]

use barelcd::asynch::AsyncLcd;
use barelcd::bus::Pcf8574;
use barelcd::{Align, DrawError, Module, Screen};
use embassy_executor::Spawner;
use embassy_nrf::twim::{self, Twim};
use embassy_nrf::{bind_interrupts, peripherals};
use embassy_time::{Delay, Duration, Instant, Ticker};
use {defmt_rtt as _, panic_halt as _};

bind_interrupts!(struct Irqs {
    TWISPI0 => twim::InterruptHandler<peripherals::TWISPI0>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let chip = embassy_nrf::init(Default::default());
    let mut config = twim::Config::default();
    config.frequency = twim::Frequency::K100;
    // The driver's bytes are all in RAM, so the HAL needs no buffer to copy them to.
    let i2c = Twim::new(chip.TWISPI0, Irqs, chip.P1_00, chip.P0_26, config, &mut []);
    let bus = Pcf8574::new(i2c, 0x27).at_most_100_khz();
    let mut lcd = AsyncLcd::for_module(bus, Delay, Module::default());
    defmt::info!("driving {}", lcd.screen().module());

    let mut ticker = Ticker::every(Duration::from_secs(1));
    loop {
        defmt::unwrap!(draw(lcd.screen(), Instant::now().as_secs()));
        // The first call starts the panel, as does the next after an error. Each sends what has
        // changed, and repairs any glitch.
        if lcd.repair().await.is_err() {
            defmt::warn!("no backpack answers");
        }
        ticker.next().await;
    }
}

fn draw(screen: &mut Screen, seconds: u64) -> Result<(), DrawError> {
    screen.clear();
    write!(screen, "Up for {}:{:02}", seconds / 60, seconds % 60);
    screen.set_row(1, Align::Right, "♥ Embassy")?;
    Ok(())
}
