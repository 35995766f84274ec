//! The async driver. It sends what the blocking one does, and survives a drop at every await.

use std::fmt::Debug;
use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use barelcd::asynch::{AsyncBus, AsyncLcd};
use barelcd::bus::{BuiltInI2c, Bus, LedChip, Mcp230xx, Parallel, Pcf8574, Pinout};
use barelcd::{Clock, Colour, Family, Geometry, Lcd, Module, Screen};
use barelcd_sim::{Backlight, Circuit, Fault, PanelWiring, Rule, Start, Violation, VisibleScreen};
use embedded_hal::i2c::{ErrorKind, ErrorType, NoAcknowledgeSource, Operation};
use embedded_hal_async::{delay::DelayNs, i2c::I2c};

use crate::rig::{I2cRecorder, MS, SimPanel, wide};

/// A point at which a future can be dropped.
async fn pause() {
    let mut has_paused = false;
    poll_fn(|_| match std::mem::replace(&mut has_paused, true) {
        true => Poll::Ready(()),
        false => Poll::Pending,
    })
    .await;
}

/// Polls `future` at most so many times, and then drops it.
fn poll_for<T>(polls: usize, future: impl Future<Output = T>) -> Option<T> {
    let (mut future, mut context) = (pin!(future), Context::from_waker(Waker::noop()));
    (0..polls).find_map(|_| match future.as_mut().poll(&mut context) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    })
}

fn finish(future: impl Future<Output = Result<(), impl Debug>>) {
    poll_for(100_000, future).unwrap().unwrap();
}

/// It can be dropped before any of the time has passed, and after all of it.
impl DelayNs for SimPanel {
    async fn delay_ns(&mut self, nanos: u32) {
        pause().await;
        self.delay(Duration::from_nanos(nanos.into()));
        pause().await;
    }
}

impl I2c for I2cRecorder {
    async fn transaction(&mut self, to: u8, steps: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        embedded_hal::i2c::I2c::transaction(self, to, steps)
    }
}

/// I2C at 100 kHz to the panel's backpack. A write can be dropped before or after any byte.
struct BackpackI2c {
    panel: SimPanel,
    is_plugged_in: bool,
}

impl ErrorType for BackpackI2c {
    type Error = ErrorKind;
}

impl I2c for BackpackI2c {
    async fn transaction(&mut self, to: u8, steps: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        const BYTE: Duration = Duration::from_micros(90);
        let [Operation::Write(bytes)] = steps else {
            panic!("a PCF8574 is only written to");
        };
        self.panel.delay(BYTE);
        pause().await;
        if !self.is_plugged_in {
            return Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
        }
        for &byte in *bytes {
            self.panel.delay(BYTE);
            let now = self.panel.now().as_nanos();
            assert!(self.panel.sim().i2c_byte(now, to, byte));
            pause().await;
        }
        Ok(())
    }
}

fn on_pins(
    module: Module,
    setup: Circuit,
) -> (AsyncLcd<impl AsyncBus<Error: Debug>, SimPanel>, SimPanel) {
    let panel = SimPanel::new(setup);
    let bus = Parallel::new(panel.pins());
    (AsyncLcd::for_module(bus, panel.clone(), module), panel)
}

fn on_a_backpack() -> (AsyncLcd<Pcf8574<BackpackI2c>, SimPanel>, SimPanel) {
    let panel = SimPanel::new(Circuit {
        wiring: PanelWiring::pcf8574(0x27),
        ..Circuit::default()
    });
    let wire = BackpackI2c {
        panel: panel.clone(),
        is_plugged_in: true,
    };
    let bus = Pcf8574::new(wire, 0x27).at_most_100_khz();
    (
        AsyncLcd::for_module(bus, panel.clone(), Module::default()),
        panel,
    )
}

fn first(screen: &mut Screen) {
    screen.write("5€\nold");
}

/// Takes back some of the first, and needs another glyph in its slot.
fn second(screen: &mut Screen) {
    screen.clear();
    screen.release_glyph(0).unwrap();
    screen.write("5\nnéw");
    screen.look.cursor.underline = true;
}

fn assert_is_second(frame: &VisibleScreen, case: usize) {
    let text: Vec<_> = frame
        .text()
        .iter()
        .map(|row| row.trim_end().to_owned())
        .collect();
    assert_eq!(text[0], "5", "{case}");
    assert_eq!(
        text[1].replace(|c: char| !c.is_ascii(), "?"),
        "n?w",
        "{case}"
    );
    let e_acute = barelcd::Charset::A00.glyph('é').unwrap().rows();
    assert_eq!(frame.pixels(1, 1), e_acute, "{case}");
    assert_eq!(frame.cursor.map(|at| (at.row, at.column)), Some((1, 3)));
}

/// Starts a panel, draws and repairs, but drops that at each await in turn. Then draws something
/// else, which must show. Returns how many awaits there were.
fn drop_at_every_await<B: AsyncBus<Error: Debug>>(
    start: impl Fn() -> (AsyncLcd<B, SimPanel>, SimPanel),
    check: impl Fn(&SimPanel, usize),
) -> usize {
    for polls in 0.. {
        let (mut lcd, panel) = start();
        first(lcd.screen());
        if poll_for(polls, lcd.repair()).is_some() {
            return polls;
        }
        second(lcd.screen());
        finish(lcd.flush());
        assert_is_second(&panel.sim().screen(), polls);
        check(&panel, polls);
    }
    unreachable!()
}

#[test]
fn on_pins_a_drop_at_any_await_breaks_no_rule_and_costs_no_restart() {
    let awaits = drop_at_every_await(
        || on_pins(Module::default(), Circuit::default()),
        |panel, polls| {
            assert_eq!(panel.sim().take_violations(), [], "{polls}");
            // A restart alone takes 140 ms.
            assert!(panel.sim().now() < 140 * MS, "{polls}");
        },
    );
    assert!(awaits > 900, "{awaits}");
}

/// A write that stops with E high leaves one strobe that cannot be ended cleanly.
#[test]
fn on_a_backpack_a_drop_at_any_await_or_byte_is_recovered_from() {
    let awaits = drop_at_every_await(on_a_backpack, |panel, polls| {
        let broken = panel.sim().take_violations();
        let is_that_strobe = |it: &Violation| it.at == broken[0].at && it.rule != Rule::Busy;
        assert!(broken.iter().all(is_that_strobe), "{polls}: {broken:?}");
    });
    assert!(awaits > 400, "{awaits}");
}

#[test]
fn a_panel_gets_there_even_if_every_future_is_dropped_early() {
    let (module, setup) = wide();
    for start in Start::warm_states().chain([Start::Cold]) {
        let (mut lcd, panel) = on_pins(module, Circuit { start, ..setup });
        second(lcd.screen());
        let tries = (0..2000).position(|_| poll_for(3, lcd.flush()).is_some());
        assert!(tries.is_some_and(|tries| tries > 100), "{tries:?}");
        assert_is_second(&panel.sim().screen(), 0);
        assert_eq!(panel.sim().take_violations(), [], "{start:?}");
    }
}

#[test]
fn a_backlight_that_was_switched_by_a_dropped_future_is_switched_back() {
    let (mut lcd, panel) = on_a_backpack();
    finish(lcd.flush());
    lcd.screen().look.backlight = Colour::OFF;
    assert!(poll_for(2, lcd.flush()).is_none());
    assert_ne!(panel.sim().screen().backlight(), Backlight::ON);
    lcd.screen().look.backlight = Colour::WHITE;
    finish(lcd.flush());
    assert_eq!(panel.sim().screen().backlight(), Backlight::ON);
}

#[test]
fn a_backpack_that_is_plugged_in_again_gets_the_screen_back() {
    let (mut lcd, panel) = on_a_backpack();
    first(lcd.screen());
    finish(lcd.flush());
    lcd.bus().i2c().is_plugged_in = false;
    second(lcd.screen());
    assert!(poll_for(100, lcd.flush()).unwrap().is_err());
    panel.sim().inject(Fault::Replug);
    lcd.bus().i2c().is_plugged_in = true;
    finish(lcd.flush());
    assert_is_second(&panel.sim().screen(), 0);
}

#[test]
fn a_repair_fixes_nibbles_that_are_out_of_step() {
    let (mut lcd, panel) = on_pins(Module::default(), Circuit::default());
    finish(lcd.flush());
    panel.sim().inject(Fault::ExtraPulse);
    second(lcd.screen());
    finish(lcd.flush());
    assert_ne!(panel.sim().screen().text()[0].trim_end(), "5");
    panel.clone().delay(Duration::from_millis(10));
    finish(lcd.repair());
    assert_is_second(&panel.sim().screen(), 0);
}

fn assert_blocking_and_async_agree<B>(
    family: Family,
    bus: fn(I2cRecorder) -> B,
    release: fn(B) -> I2cRecorder,
) where
    B: Bus<Error = ErrorKind> + AsyncBus<Error = ErrorKind>,
{
    let module = Module::new(Geometry::default(), family);
    let bus = || {
        bus(I2cRecorder {
            absent: vec![LedChip::GROVE.address()],
            ..I2cRecorder::default()
        })
    };
    let clock = || SimPanel::new(Circuit::default());
    let mut blocking = Lcd::for_module(bus(), clock(), module);
    let mut lcd = AsyncLcd::for_module(bus(), clock(), module);
    let backlight_off = |screen: &mut Screen| screen.look.backlight = Colour::OFF;
    for draw in [first, second, backlight_off] {
        blocking
            .draw(draw)
            .and_then(|()| blocking.repair())
            .unwrap();
        draw(lcd.screen());
        finish(lcd.flush());
        finish(lcd.repair());
    }
    let wanted = release(blocking.release().0).writes;
    assert!(wanted.len() > 20);
    assert_eq!(release(lcd.release().0).writes, wanted, "{family:?}");
}

#[test]
fn every_i2c_bus_gets_the_same_bytes_from_blocking_and_async_calls() {
    assert_blocking_and_async_agree(
        Family::HD44780,
        |i2c| Pcf8574::new(i2c, 0x27),
        Pcf8574::release,
    );
    assert_blocking_and_async_agree(
        Family::HD44780,
        |i2c| Mcp230xx::mcp23017(i2c, 0x20, 400_000, Pinout::ADAFRUIT_PLATE),
        Mcp230xx::release,
    );
    for family in [Family::AIP31068, Family::ST7032, Family::US2066] {
        const CHIPS: &[LedChip] = &[LedChip::GROVE, LedChip::DFROBOT_V1_1];
        assert_blocking_and_async_agree(
            family,
            |i2c| BuiltInI2c::new(i2c, 0x3E, 100_000).with_backlight(CHIPS),
            BuiltInI2c::release,
        );
    }
}
