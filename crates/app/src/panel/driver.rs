//! [`Driver`] runs the painter on an open bus, and handles that bus's failures.

use alloc::format;
use alloc::string::String;

use barelcd::{Clock, Instant, Painter, Progress, Screen};
use barelcd_protocol::{Cause, cause};

use super::{ButtonRead, Event, Faults};
use crate::board::{BacklightPwm, Gpio};
use crate::bus::{BusError, FpgaLoader, LoadProgress, PanelBus};
use crate::raw_queue::RawQueue;
use crate::settings::{Hardware, I2cChip, Settings};

pub(super) struct Driver<G, C> {
    painter: Painter<PanelBus<G, C>>,
    /// Painting waits while a PiXi's FPGA is loaded.
    fpga_loader: Option<FpgaLoader>,
    consecutive_failures: u32,
    reported_error: Option<BusError>,
    /// The I2C lines have only read low so far, so all that was sent may have been lost.
    is_unchecked: bool,
    /// What is on I2C, and its `lcd.address`, for messages.
    i2c_device: (&'static str, String),
    /// A likely cause of a missing acknowledge, to end its message.
    acknowledge_advice: &'static str,
}

impl<G: Gpio, C: Clock + Clone> Driver<G, C> {
    pub fn new(
        mut bus: PanelBus<G, C>,
        hardware: &Hardware,
        settings: &Settings,
        bitstream_memory: &'static [u8],
        faults: &mut Faults,
    ) -> Self {
        let mut fpga_loader = None;
        if bus.is_empty_pixi() {
            match FpgaLoader::new(bitstream_memory, hardware) {
                Ok(Some(loader)) => {
                    fpga_loader = Some(loader);
                    faults.report(cause!("the PiXi's FPGA is empty; loading it"));
                }
                Ok(None) => {
                    faults.report(cause!("warning: the PiXi reads as zero, so its FPGA may hold no design (as in QEMU)"));
                    faults.report(cause!(
                        "the card has no bitstream to load; add one with lcdctl install --pixi FILE"
                    ));
                }
                // Writes go on, since a design that does not answer may still take them.
                Err(cause) => faults.set_bus(Some(cause), ""),
            }
        }
        let device = match hardware.i2c.chip {
            I2cChip::BuiltIn(_) => "panel",
            _ => "backpack",
        };
        let address = bus.i2c().and_then(|_| settings.value("address"));
        let is_unchecked = bus.i2c().is_some_and(|i2c| i2c.is_unchecked());
        if is_unchecked {
            faults.report(cause!("warning: SDA and SCL both read low (as in QEMU), so I2C goes unchecked; on a board, check the panel's power"));
        }
        let mut painter = Painter::for_module(bus, hardware.module);
        painter.set_auto_repair(settings.heal);
        Self {
            painter,
            fpga_loader,
            consecutive_failures: 0,
            reported_error: None,
            is_unchecked,
            i2c_device: (device, address.unwrap_or_default()),
            acknowledge_advice: match hardware.has_weak_acknowledge() {
                true => {
                    "; an ST7032 is often too weak for the Pi's own pull-ups, so try other pins with lcd.sda and lcd.scl"
                }
                false => "",
            },
        }
    }

    /// Stops everything that toggles a pin. The panel's own lines keep their levels.
    pub fn stop(self, gpio: &G) {
        gpio.pulse(BacklightPwm::default());
        if let Some(loader) = self.fpga_loader {
            loader.abort(gpio);
        }
    }

    pub fn set_auto_repair(&mut self, is_on: bool) {
        self.painter.set_auto_repair(is_on);
    }

    pub fn restart(&mut self) {
        self.painter.restart();
    }

    /// See [`RawQueue::feed`].
    pub fn feed<'q>(&mut self, raw_queue: &'q mut RawQueue) -> Option<&'q Screen> {
        raw_queue.feed(&mut self.painter)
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
        faults: &mut Faults,
    ) -> Option<Instant> {
        if let Some(loader) = &mut self.fpga_loader {
            match loader.poll(self.painter.bus(), clock) {
                LoadProgress::WaitUntil(deadline) => return Some(deadline),
                LoadProgress::Loaded => faults.report(cause!("the PiXi's FPGA is loaded")),
                LoadProgress::Failed(cause) => faults.set_bus(Some(cause), ""),
                LoadProgress::PanelReady => self.fpga_loader = None,
            }
            return Some(now);
        }
        let deadline = self.paint(screen, clock, now, faults);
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
        faults: &mut Faults,
    ) -> Option<Instant> {
        loop {
            match self.painter.poll(screen, clock) {
                Ok(Progress::Sent(sent)) => {
                    faults.events.push(Event::Sent(sent));
                    if self.consecutive_failures > 0 {
                        self.handle_recovery(faults);
                    }
                    if sent.ends_run {
                        // The panel is busy just now, so this costs no time.
                        for reading in self.painter.bus().read_back(clock) {
                            faults.check_lines(reading, now);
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
                    self.handle_failure(error, faults);
                    return Some(now);
                }
            }
        }
    }

    pub fn read_buttons(&mut self, faults: &mut Faults) -> ButtonRead {
        if self.is_unchecked || self.consecutive_failures > 0 {
            return ButtonRead::Skipped;
        }
        match self.painter.bus().read_backpack() {
            Ok(Some(levels)) => return ButtonRead::Levels(levels),
            Ok(None) => {}
            Err(error) => self.handle_failure(error, faults),
        }
        self.restart();
        ButtonRead::PanelRestarted
    }

    fn handle_recovery(&mut self, faults: &mut Faults) {
        (self.consecutive_failures, self.reported_error) = (0, None);
        // Only `hold` reads I2C's lines back, so nothing else would clear their line fault.
        faults.clear_line();
        faults.set_bus(None, "");
        if let Some(address) = self.painter.bus().i2c_address() {
            faults.report(cause!(
                "the {} answers at 0x{address:02X}",
                self.i2c_device.0
            ));
        }
    }

    /// The second failure is the first to be reported: by then both usual addresses have been tried.
    fn handle_failure(&mut self, error: BusError, faults: &mut Faults) {
        if error == BusError::NoAcknowledge {
            faults.events.push(Event::MissingAcknowledge);
        }
        self.consecutive_failures = self.consecutive_failures.saturating_add(1);
        if self.consecutive_failures >= 2 && self.reported_error.replace(error) != Some(error) {
            faults.set_bus(Some(self.explain(error)), "; still trying");
        }
    }

    fn explain(&mut self, error: BusError) -> Cause {
        let line = match error {
            BusError::SdaHeldLow => "SDA",
            BusError::SclHeldLow => "SCL",
            BusError::NoAcknowledge => {
                let address = &self.i2c_device.1;
                let found = self.painter.bus().i2c().map(|i2c| i2c.scan());
                let found = found.iter().flatten().map(|found| format!("0x{found:02X}"));
                let others = found.reduce(|list, address| list + ", " + &address);
                return cause!(
                    "no acknowledge from I2C address {address}; check SDA, SCL, power and lcd.address (answering: {}){}",
                    others.as_deref().unwrap_or("none"),
                    self.acknowledge_advice
                );
            }
        };
        cause!("{line} is held low; check for a short, and that every chip on I2C has power")
    }
}
