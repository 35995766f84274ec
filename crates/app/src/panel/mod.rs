//! [`Panel`] owns the panel's pins, and makes it show a screen.
//!
//! It changes nothing outside itself: what happens on the bus comes out as [`Event`]s.

mod driver;
mod faults;
mod sync;

use core::time::Duration;

use barelcd::{Clock, Instant, Layout, Lcd, Overflow, Position, Screen};

use crate::board::{Function, Gpio};
use crate::bus::PanelBus;
use crate::raw_queue::RawQueue;
use crate::settings::{Hardware, Settings, Source, Wire};
use driver::Driver;
pub(crate) use faults::{Event, Faults};
pub(crate) use sync::SyncTicket;
use sync::Syncs;

/// Longer than any panel takes over an instruction.
const MAX_BUSY_TIME: Duration = Duration::from_millis(7);

/// The result of reading the buttons on a backpack's spare pins.
pub(crate) enum ButtonRead {
    Levels(u8),
    /// The bus is not usable just now.
    Skipped,
    /// The read failed, or showed that the backpack had lost power. Poll again at once.
    PanelRestarted,
}

pub(crate) struct Panel<G, C> {
    gpio: G,
    clock: C,
    /// The RAM that may hold a PiXi's bitstream.
    bitstream_memory: &'static [u8],
    /// `None` if the wiring is impossible, and while a line is held.
    driver: Option<Driver<G, C>>,
    faults: Faults,
    syncs: Syncs,
    lacks_backlight_chip: bool,
}

impl<G: Gpio, C: Clock + Clone> Panel<G, C> {
    /// Creates a closed panel, which touches no pin until [`Self::open`].
    pub fn new(gpio: G, clock: C, bitstream_memory: &'static [u8]) -> Self {
        Self {
            gpio,
            clock,
            bitstream_memory,
            driver: None,
            faults: Faults::default(),
            syncs: Syncs::default(),
            lacks_backlight_chip: false,
        }
    }

    /// Takes over the pins, unless the wiring is impossible. [`Self::poll`] then starts the panel.
    pub fn open(&mut self, settings: &Settings) {
        self.faults.reopen(settings.wires());
        self.driver = settings.hardware().map(|hardware| {
            let bus = PanelBus::open(self.gpio.clone(), self.clock.clone(), &hardware);
            Driver::new(
                bus,
                &hardware,
                settings,
                self.bitstream_memory,
                &mut self.faults,
            )
        });
    }

    /// Sends at most one transfer or run towards `screen`, and returns when to call again.
    pub fn poll(
        &mut self,
        screen: &Screen,
        raw_queue: &mut RawQueue,
        now: Instant,
    ) -> Option<Instant> {
        let driver = self.driver.as_mut()?;
        // A frozen screen has all earlier raw bytes in it, and is painted before any later one.
        let before_raw = (!self.syncs.is_painting()).then(|| driver.feed(raw_queue));
        let deadline = driver.poll(
            before_raw.flatten().unwrap_or(self.syncs.target(screen)),
            &mut self.clock,
            now,
            &mut self.faults,
        );
        self.lacks_backlight_chip = driver.lacks_backlight_chip();
        deadline
    }

    pub fn read_buttons(&mut self) -> ButtonRead {
        let read = |driver: &mut Driver<G, C>| driver.read_buttons(&mut self.faults);
        self.driver.as_mut().map_or(ButtonRead::Skipped, read)
    }

    pub fn set_auto_repair(&mut self, is_on: bool) {
        if let Some(driver) = &mut self.driver {
            driver.set_auto_repair(is_on);
        }
    }

    /// Runs the start-up sequence again.
    pub fn restart(&mut self) {
        self.faults.clear_line();
        if let Some(driver) = &mut self.driver {
            driver.restart();
        }
    }

    /// Prepares for new settings, and makes the pins in the mask `unused` inputs.
    pub fn close(&mut self, unused: u32) {
        self.stop();
        self.syncs.discard_frozen();
        self.lacks_backlight_chip = false;
        for pin in (0..32).filter(|pin| unused >> pin & 1 == 1) {
            self.gpio.set_function(pin, Function::Input);
        }
    }

    /// Puts every line at its idle level but `wire`, and reads them back, until [`Self::open`].
    pub fn hold(&mut self, wire: &Wire, is_high: bool, settings: &Settings, now: Instant) {
        let (Some(hardware), Source::Gpio(pin)) = (settings.hardware(), wire.source) else {
            return;
        };
        self.stop();
        let mut bus = PanelBus::open(self.gpio.clone(), self.clock.clone(), &hardware);
        self.clock.delay(MAX_BUSY_TIME);
        let reading = bus.hold(pin, is_high, &mut self.clock);
        self.faults.set_held(wire, is_high);
        self.faults.check_lines(reading, now);
    }

    fn stop(&mut self) {
        self.faults.clear_line();
        if let Some(driver) = self.driver.take() {
            driver.stop(&self.gpio);
        }
    }

    /// When the panel finishes its last byte, or `None` while there is more to send.
    pub fn painted_at(&self, screen: &Screen) -> Option<Instant> {
        self.driver.as_ref()?.painted_at(self.syncs.target(screen))
    }

    pub fn request_sync(&mut self) -> SyncTicket {
        self.syncs.request()
    }

    /// Starts or completes a `sync` of `screen`. Returns whether there was one to work on.
    pub fn advance_syncs(
        &mut self,
        screen: &Screen,
        raw_queue: &mut RawQueue,
        now: Instant,
    ) -> bool {
        if self.driver.is_none() || self.faults.bus().is_some() {
            raw_queue.clear();
        }
        if raw_queue.is_empty() {
            self.syncs.freeze_if_requested(screen);
        }
        if !self.syncs.is_painting() {
            return false;
        }
        // A fault is the answer to those who wait, and by its end this screen will be stale.
        if let Some(time) = self.painted_at(screen).or(self.faults.bus().map(|_| now)) {
            self.syncs.finish(time);
        }
        true
    }

    pub fn take_events(&mut self) -> impl Iterator<Item = Event> {
        self.faults.events.drain(..)
    }

    pub fn is_driven(&self) -> bool {
        self.driver.is_some()
    }

    pub fn faults(&self) -> &Faults {
        &self.faults
    }

    pub fn syncs(&self) -> &Syncs {
        &self.syncs
    }

    /// Whether this is a module with a backlight chip, and none has answered.
    pub fn lacks_backlight_chip(&self) -> bool {
        self.lacks_backlight_chip
    }
}

/// Restarts the panel and shows `text`. It needs no heap and no interrupts, so a fault handler can
/// call it.
pub fn show_fault_on(gpio: impl Gpio, clock: impl Clock + Clone, hardware: &Hardware, text: &str) {
    let bus = PanelBus::open(gpio, clock.clone(), hardware);
    let mut lcd = Lcd::for_module(bus, clock, hardware.module);
    let layout = Layout {
        overflow: Overflow::Wrap,
        ..Layout::default()
    };
    // A panel without a set address may be at the second one.
    (0..hardware.addresses().len().max(1)).any(|_| {
        lcd.draw(|screen| screen.print(Position::default(), layout, text))
            .is_ok()
    });
}
