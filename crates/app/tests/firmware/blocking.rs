//! The driver as another board would use it: embedded-hal pins, a delay, and blocking calls.

use std::convert::Infallible;
use std::fmt::Write;

use barelcd::bus::{Parallel, Pins};
use barelcd::{DelayClock, Family, Lcd, Module};
use barelcd_app::{Function, Gpio};
use barelcd_sim::{Circuit, Fault, Start};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, OutputPin};

use barelcd_test_kit::firmware::board::SimulatedBoard;

pub struct Pin(SimulatedBoard, u8);

impl ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set_low(1 << self.1);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set_high(1 << self.1);
        Ok(())
    }
}

pub type ParallelBus = Parallel<Pins<Pin, 4>>;

pub fn parallel_bus(board: &SimulatedBoard) -> ParallelBus {
    let pin = |number| {
        board.set_function(number, Function::Output);
        board.clone().delay_ns(1000);
        Pin(board.clone(), number)
    };
    Parallel::new(Pins {
        e: pin(5),
        e2: Some(pin(13)),
        rs: pin(6),
        data: [25, 24, 23, 22].map(pin),
    })
}

fn lcd(start: Start) -> (Lcd<ParallelBus, DelayClock<SimulatedBoard>>, SimulatedBoard) {
    let board = SimulatedBoard::new(Circuit {
        start,
        ..Circuit::default()
    });
    (
        Lcd::for_module(
            parallel_bus(&board),
            DelayClock::new(board.clone()),
            Module::default(),
        ),
        board,
    )
}

#[test]
fn text_is_displayed_after_cold_and_warm_start() {
    for start in Start::warm_states().chain([Start::Cold]) {
        let (mut lcd, board) = lcd(start);
        write!(lcd, "{:<16}\r\n{}°C", "Kitchen", 21).unwrap();
        let sim = &mut board.0.borrow_mut().sim;
        assert_eq!(
            sim.screen().text(),
            ["Kitchen         ", "21°C            "],
            "{start:?}"
        );
        assert_eq!(sim.take_violations(), []);
    }
}

#[test]
fn driver_waits_for_each_controllers_power_on_delay() {
    for (family, millis) in [
        (Family::HD44780, 40),
        (Family::VFD, 260),
        (Family::WS0010, 500),
    ] {
        let board = SimulatedBoard::new(Circuit::default());
        let mut lcd = Lcd::for_module(
            parallel_bus(&board),
            DelayClock::new(board.clone()),
            Module::new(Module::default().geometry, family),
        );
        board.0.borrow_mut().sim.record_transfers();
        lcd.write_str("x").unwrap();
        assert_eq!(
            board.0.borrow_mut().sim.take_transfers()[0].began / 1_000_000,
            millis
        );
    }
}

#[test]
fn repair_restores_the_screen_after_a_power_cycle() {
    let (mut lcd, board) = lcd(Start::Cold);
    lcd.write_str("5 €").unwrap();
    let expected = board.0.borrow().sim.screen();
    board.0.borrow_mut().sim.inject(Fault::Replug);
    board.clone().delay_ms(50);
    assert!(!board.0.borrow().sim.screen().looks_like(&expected));
    lcd.repair().unwrap();
    assert!(board.0.borrow().sim.screen().looks_like(&expected));
}
