//! The parallel bus and the PiXi, under `Lcd`.

use std::convert::Infallible;
use std::time::Duration;

use barelcd::bus::{Parallel, Pins, Pixi};
use barelcd::{Clock, DelayClock, Lcd, Module};
use barelcd_sim::{Circuit, DataPins, PanelWiring};
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{self, Operation, SpiDevice};

use crate::rig::{MS, SimPanel};

/// As nrf-hal's timer: it rounds down to microseconds, and would never end a wait of none.
pub struct CoarseTimer(pub SimPanel);

impl DelayNs for CoarseTimer {
    fn delay_ns(&mut self, nanos: u32) {
        assert!(nanos >= 1000);
        self.0.delay(Duration::from_micros((nanos / 1000).into()));
    }
}

#[track_caller]
fn assert_shows(panel: &SimPanel, text: &str) {
    assert_eq!(panel.sim().screen().text()[0].trim_end(), text);
    assert_eq!(panel.sim().take_violations(), []);
}

#[test]
fn a_delay_that_rounds_down_breaks_no_rule() {
    let panel = SimPanel::new(Circuit::default());
    let clock = DelayClock::new(CoarseTimer(panel.clone()));
    let mut lcd = Lcd::for_module(Parallel::new(panel.pins()), clock, Module::default());
    write!(lcd.screen(), "{}°C", 21);
    assert!(panel.sim().now() < MS, "drawing sends nothing");
    lcd.repair().unwrap();
    assert_shows(&panel, "21°C");
}

#[test]
fn pins_that_are_given_back_can_drive_the_panel_again() {
    let panel = SimPanel::new(Circuit::default());
    let (mut pins, mut timer) = (panel.pins(), CoarseTimer(panel.clone()));
    for text in ["first", "then"] {
        let mut lcd = Lcd::for_module(
            Parallel::new(pins),
            DelayClock::new(timer),
            Module::default(),
        );
        lcd.screen().write(text);
        lcd.flush().unwrap();
        let (bus, clock) = lcd.release();
        (pins, timer) = (bus.release(), clock.release());
        assert_shows(&panel, text);
    }
}

#[test]
fn on_eight_lines_a_byte_is_one_strobe() {
    const DATA: [u8; 8] = [16, 17, 18, 19, 25, 24, 23, 22];
    let panel = SimPanel::new(Circuit {
        wiring: PanelWiring::Gpio {
            rs: 6,
            rw: None,
            e: 5,
            e2: None,
            data: DataPins::Eight(DATA),
        },
        ..Circuit::default()
    });
    let pins = Pins {
        e: panel.pin(5),
        e2: None,
        rs: panel.pin(6),
        data: DATA.map(|gpio| panel.pin(gpio)),
    };
    let mut lcd = Lcd::for_module(Parallel::new(pins), panel.clone(), Module::default());
    lcd.draw(|screen| screen.write("a")).unwrap();
    let before = panel.sim().strobes();
    lcd.draw(|screen| screen.write("bcd")).unwrap();
    assert_eq!(panel.sim().strobes() - before, 3);
    assert_shows(&panel, "abcd");
}

impl spi::ErrorType for SimPanel {
    type Error = Infallible;
}

impl SpiDevice for SimPanel {
    fn transaction(&mut self, steps: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        let [Operation::Write(bytes)] = steps else {
            panic!("drawing only writes");
        };
        let now = self.now().as_nanos();
        self.sim().spi_transaction(now, bytes);
        Ok(())
    }
}

#[test]
fn a_pixi_s_fifo_is_never_overrun() {
    for swapped in [false, true] {
        let mut panel = SimPanel::new(Circuit {
            wiring: PanelWiring::pixi(swapped),
            ..Circuit::default()
        });
        let Ok(bus) = Pixi::new(panel.clone(), swapped);
        let mut lcd = Lcd::for_module(bus, panel.clone(), Module::default());
        lcd.screen().write("PiXi");
        (0..5).for_each(|_| lcd.repair().unwrap());
        panel.delay(Duration::from_millis(10));
        assert_shows(&panel, "PiXi");
    }
}
