//! [`Driver`] runs the painter on an open bus, and handles that bus's failures.

use alloc::format;

use barelcd::{Clock, Instant, Painter, Progress, Screen};
use barelcd_protocol::{Cause, cause};

use super::{ButtonRead, Event, Events, Faults};
use crate::board::{BacklightPwm, Gpio};
use crate::bus::{BusError, FpgaLoader, LoadProgress, PanelBus};
use crate::settings::{Hardware, I2cChip, Settings};

/// What the driver needs to report a fault.
pub(super) struct Context<'a> {
    settings: &'a Settings,
    faults: &'a mut Faults,
    events: Events<'a>,
}

impl<'a> Context<'a> {
    pub fn new(settings: &'a Settings, faults: &'a mut Faults, events: Events<'a>) -> Self {
        Self {
            settings,
            faults,
            events,
        }
    }

    fn emit(&mut self, event: Event) {
        match &event {
            Event::BusFailed(cause) | Event::FpgaFailed(cause) => self.faults.set_bus(cause),
            _ => {}
        }
        (self.events)(event);
    }
}

pub(super) struct Driver<G, C> {
    painter: Painter<PanelBus<G, C>>,
    /// Painting waits while a PiXi's FPGA is loaded.
    fpga_loader: Option<FpgaLoader>,
    consecutive_failures: u32,
    reported_error: Option<BusError>,
    /// The I2C lines have only read low so far, so all that was sent may have been lost.
    is_unchecked: bool,
}

impl<G: Gpio, C: Clock + Clone> Driver<G, C> {
    pub fn new(
        mut bus: PanelBus<G, C>,
        hardware: &Hardware,
        bitstream_memory: &'static [u8],
        context: &mut Context<'_>,
    ) -> Self {
        let mut fpga_loader = None;
        if bus.is_empty_pixi() {
            context.emit(match FpgaLoader::new(bitstream_memory, hardware) {
                Ok(Some(loader)) => {
                    fpga_loader = Some(loader);
                    Event::FpgaLoading
                }
                Ok(None) => Event::NoBitstream,
                // Writes go on, since a design that does not answer may still take them.
                Err(cause) => Event::FpgaFailed(cause),
            });
        }
        let is_unchecked = bus.i2c().is_some_and(|i2c| i2c.is_unchecked());
        if is_unchecked {
            context.emit(Event::I2cUnchecked);
        }
        let mut painter = Painter::for_module(bus, hardware.module);
        painter.set_auto_repair(context.settings.heal);
        Self {
            painter,
            fpga_loader,
            consecutive_failures: 0,
            reported_error: None,
            is_unchecked,
        }
    }

    /// Stops everything that toggles a pin. The panel's own lines keep their levels.
    pub fn stop(self, gpio: &G) {
        gpio.pulse(BacklightPwm::default());
        if let Some(loader) = self.fpga_loader {
            loader.abort(gpio);
        }
    }

    pub fn restart(&mut self) {
        self.painter.restart();
    }

    pub fn painted_at(&self, screen: &Screen) -> Option<Instant> {
        let is_current = self.painter.is_current(screen);
        is_current.then(|| self.painter.ready_at())
    }

    pub fn lacks_backlight_chip(&mut self) -> bool {
        self.painter.bus().lacks_led_chip()
    }

    pub fn poll(
        &mut self,
        screen: &Screen,
        clock: &mut C,
        now: Instant,
        context: &mut Context<'_>,
    ) -> Option<Instant> {
        if let Some(loader) = &mut self.fpga_loader {
            match loader.poll(self.painter.bus(), clock) {
                LoadProgress::WaitUntil(deadline) => return Some(deadline),
                LoadProgress::Loaded => context.emit(Event::FpgaLoaded),
                LoadProgress::Failed(cause) => context.emit(Event::FpgaFailed(cause)),
                LoadProgress::PanelReady => self.fpga_loader = None,
            }
            return Some(now);
        }
        let deadline = self.paint(screen, clock, now, context);
        // The I2C lines have come up, so the panel has only now got power.
        let i2c = self.painter.bus().i2c();
        if self.is_unchecked && i2c.is_some_and(|i2c| !i2c.is_unchecked()) {
            self.is_unchecked = false;
            self.restart();
            return Some(now);
        }
        deadline
    }

    fn paint(
        &mut self,
        screen: &Screen,
        clock: &mut C,
        now: Instant,
        context: &mut Context<'_>,
    ) -> Option<Instant> {
        loop {
            match self.painter.poll(screen, clock) {
                Ok(Progress::Sent(sent)) => {
                    (context.events)(Event::Sent(sent));
                    if self.consecutive_failures > 0 {
                        self.handle_recovery(context);
                    }
                    if sent.ends_run {
                        // The panel is busy just now, so this costs no time.
                        for reading in self.painter.bus().read_back(clock) {
                            let faults = &mut context.faults;
                            faults.check_lines(reading, context.settings, now, context.events);
                        }
                        return Some(now);
                    }
                }
                Ok(idle) => {
                    self.painter.bus().check_next_pulse();
                    let Progress::WaitUntil(deadline) = idle else {
                        return None;
                    };
                    return Some(deadline);
                }
                Err(error) => {
                    self.handle_failure(error, context);
                    return Some(now);
                }
            }
        }
    }

    pub fn read_buttons(&mut self, context: &mut Context<'_>) -> ButtonRead {
        if self.is_unchecked || self.consecutive_failures > 0 {
            return ButtonRead::Skipped;
        }
        match self.painter.bus().read_backpack() {
            Ok(Some(levels)) => return ButtonRead::Levels(levels),
            Ok(None) => {}
            Err(error) => self.handle_failure(error, context),
        }
        self.restart();
        ButtonRead::PanelRestarted
    }

    fn handle_recovery(&mut self, context: &mut Context<'_>) {
        (self.consecutive_failures, self.reported_error) = (0, None);
        // Only `hold` reads I2C's lines back, so nothing else would clear their line fault.
        *context.faults = Faults::default();
        let device = match context.settings.i2c().map(|device| device.chip) {
            Some(I2cChip::BuiltIn(_)) => "panel",
            _ => "backpack",
        };
        if let Some(address) = self.painter.bus().i2c_address() {
            context.emit(Event::BusRecovered { device, address });
        }
    }

    /// The second failure is the first to be reported: by then both usual addresses have been tried.
    fn handle_failure(&mut self, error: BusError, context: &mut Context<'_>) {
        if error == BusError::NoAcknowledge {
            context.emit(Event::MissingAcknowledge);
        }
        self.consecutive_failures = self.consecutive_failures.saturating_add(1);
        if self.consecutive_failures >= 2 && self.reported_error.replace(error) != Some(error) {
            context.emit(Event::BusFailed(self.explain(error, context.settings)));
        }
    }

    fn explain(&mut self, error: BusError, settings: &Settings) -> Cause {
        let line = match error {
            BusError::SdaHeldLow => "SDA",
            BusError::SclHeldLow => "SCL",
            BusError::NoAcknowledge => {
                let address = settings.value("address").unwrap_or_default();
                let found = self.painter.bus().i2c().map(|i2c| i2c.scan());
                let found = found.iter().flatten().map(|found| format!("0x{found:02X}"));
                let others = found.reduce(|list, address| list + ", " + &address);
                return cause!(
                    "no acknowledge from I2C address {address}; check SDA, SCL, power and lcd.address (answering: {})",
                    others.as_deref().unwrap_or("none")
                );
            }
        };
        cause!("{line} is held low; check for a short, and that every chip on I2C has power")
    }
}
