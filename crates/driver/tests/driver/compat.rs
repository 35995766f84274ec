//! The deprecated items still give the results that they were released with.

#![allow(deprecated)]

use std::time::Duration;

use barelcd::bus::{Bus, Capabilities, Parallel, Pcf8574, Pixi, Transfer, Width};
use barelcd::{Charset, Clock, Controller, Family, Geometry, Instant, Module, Panel, Rom};
use barelcd_sim::Circuit;

use crate::rig::{I2cRecorder, SimPanel};

struct OldBus;

impl Bus for OldBus {
    type Error = ();

    fn width(&self) -> Width {
        Width::Eight
    }

    fn byte_time(&self) -> Duration {
        Duration::from_micros(7)
    }

    fn send(&mut self, _: &mut impl Clock, _: Transfer, at: Instant) -> Result<Instant, ()> {
        Ok(at)
    }
}

#[test]
fn a_bus_with_only_the_old_methods_keeps_their_defaults() {
    let mut wanted = Capabilities::new(Width::Eight, Duration::from_micros(7));
    wanted.has_second_enable = true;
    assert_eq!(OldBus.capabilities(), wanted);
}

#[test]
fn our_buses_answer_the_old_methods() {
    fn answers(bus: impl Bus) -> (Width, u128, u128, bool, bool) {
        let (byte, power_on) = (bus.byte_time().as_nanos(), bus.power_on_time().as_millis());
        (
            bus.width(),
            byte,
            power_on,
            bus.has_second_enable(),
            bus.takes_runs(),
        )
    }
    let panel = SimPanel::new(Circuit::default());
    let parallel = Parallel::new(panel.pins());
    assert_eq!(answers(parallel), (Width::Four, 1660, 0, true, false));
    let backpack = Pcf8574::new(I2cRecorder::default(), 0x27).at_most_100_khz();
    assert_eq!(answers(backpack), (Width::Four, 450_000, 0, false, true));
    let Ok(pixi) = Pixi::new(panel, false);
    assert_eq!(answers(pixi), (Width::Eight, 2_200_000, 1200, false, false));
}

#[test]
fn a_module_converts_to_the_nearest_panel() {
    assert_eq!(Module::from(Panel::default()), Module::default());
    for (family, controller) in [
        (Family::HD44780, Controller::Hd44780),
        (Family::VFD, Controller::Vfd),
        (Family::WS0010, Controller::Oled),
        (Family::AIP31068, Controller::Hd44780),
        (Family::ST7032, Controller::Hd44780),
        (Family::US2066, Controller::Oled),
    ] {
        assert_eq!(
            Module::new(Geometry::default(), family).panel().controller,
            controller
        );
    }
    let roms: Vec<_> = Charset::ALL.iter().map(|it| it.nearest_rom()).collect();
    assert_eq!(roms, [Rom::A00, Rom::A02, Rom::A00, Rom::A02, Rom::A00]);
    assert_eq!(
        [Rom::A00.code('°'), Rom::A02.code('°')],
        [Some(0xDF), Some(0xB0)]
    );
}
