//! The simulator: the whole path from the Pi's pins to the visible screen.

use crate::bus::Bus;
use crate::compat::AssemblyCache;
use crate::fault::Scheduled;
use crate::gpio::PinState;
use crate::panel::Panel;
use crate::pwm::PwmMeter;
use crate::time::TimingBound;
use crate::{
    BusByte, Charset, Circuit, Drive, Event, EventKind, Fault, PanelWiring, Start, Time,
    TimedScreen, Transfer, Violation, VisibleScreen, When,
};

/// A panel on a Pi's pins. Times are nanoseconds, and must not go backwards.
///
/// Its memory use is constant unless something is recorded and never taken. A clone costs about a
/// kilobyte.
///
/// ```
/// use barelcd_sim::{Circuit, Drive, Rule, Simulator};
///
/// let mut sim = Simulator::with_circuit(Circuit::default());
/// sim.set_pin(0, 5, Drive::Low);
/// sim.set_pin(50_000_000, 5, Drive::High);
/// sim.set_pin(50_000_100, 5, Drive::Low);
/// assert_eq!(sim.take_violations()[0].rule, Rule::EnableHigh);
/// ```
#[derive(Clone, Debug)]
pub struct Simulator {
    circuit: Circuit,
    pins: PinState,
    bus: Bus,
    panel: Panel,
    pwm: PwmMeter,
    now: u64,
    pub(crate) compat: AssemblyCache,
}

impl Simulator {
    /// Starts with the pins in their reset state. A minimum counts as met only if it is met for certain.
    pub fn with_circuit(circuit: Circuit) -> Self {
        Self::attached_to(circuit, pins_at_reset(circuit))
    }

    /// Like [`Self::with_circuit`], for a panel that is attached to a Pi that is already running.
    #[doc(hidden)]
    pub fn attached_to(circuit: Circuit, pins: PinState) -> Self {
        Self::build(circuit, pins, TimingBound::WorstCase)
    }

    /// Starts from a logic analyser's first sample, `levels`, which has a bit for each GPIO.
    /// A minimum counts as broken only if it is broken for certain.
    pub fn for_capture(circuit: Circuit, levels: u64) -> Self {
        Self::build(circuit, PinState::pulled_to(levels), TimingBound::BestCase)
    }

    fn build(circuit: Circuit, pins: PinState, bound: TimingBound) -> Self {
        let bus = Bus::new(&circuit, &pins);
        let start = match (circuit.wiring, circuit.start) {
            // The FPGA's own greeting starts the panel.
            (PanelWiring::Pixi { .. }, Start::Cold) => Start::Running,
            (_, start) => start,
        };
        let pwm = PwmMeter::new(bus.backlight_levels(circuit.backlight, &pins));
        let panel = Panel::new(
            Circuit { start, ..circuit },
            bus.idle_lines(&pins),
            pwm.levels(),
            bound,
        );
        Self {
            circuit,
            pins,
            bus,
            panel,
            pwm,
            now: 0,
            compat: AssemblyCache::default(),
        }
    }

    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Takes the next event of QEMU's trace.
    pub fn apply(&mut self, event: &Event) {
        match event.kind {
            EventKind::Gpio(write) => self.change_pins(event.time, |pins| pins.write(write)),
            EventKind::Reset => {
                self.advance(event.time.latest);
                self.pins = pins_at_reset(self.circuit);
                self.bus
                    .on_host_reset(event.time, &self.pins, &mut self.panel);
                self.update_power_and_backlight();
            }
            EventKind::Uart(_) | EventKind::Wait { .. } | EventKind::Clock => {
                self.advance(event.time.latest)
            }
        }
    }

    pub fn set_pin(&mut self, nanos: u64, gpio: u8, drive: Drive) {
        self.set_pins(nanos, [(gpio, drive)]);
    }

    /// Changes several pins at the same instant.
    pub fn set_pins(&mut self, nanos: u64, changes: impl IntoIterator<Item = (u8, Drive)>) {
        self.change_pins(Time::exact(nanos), |pins| {
            changes
                .into_iter()
                .for_each(|(gpio, drive)| pins.set(gpio, drive));
        });
    }

    /// Takes a logic analyser's next sample; see [`Simulator::for_capture`].
    pub fn sample(&mut self, time: Time, levels: u64) {
        self.change_pins(time, |pins| *pins = PinState::pulled_to(levels));
    }

    /// Hands a PiXi a whole SPI transaction, skipping the pins. Other wirings ignore it.
    pub fn spi_transaction(&mut self, nanos: u64, bytes: &[u8]) {
        self.advance(nanos);
        if let Bus::Pixi(pixi) = &mut self.bus {
            pixi.transaction(Time::exact(nanos), bytes, &mut self.panel);
        }
    }

    /// Hands a PCF8574 one I2C data byte, skipping the pins. Returns whether it was acknowledged.
    pub fn i2c_byte(&mut self, nanos: u64, address: u8, byte: u8) -> bool {
        self.advance(nanos);
        let Bus::I2c(i2c) = &mut self.bus else {
            return false;
        };
        let acknowledged = i2c.acknowledges(address, &self.panel);
        if let Some(backpack) = i2c.backpack.as_mut().filter(|_| acknowledged) {
            backpack.write(Time::exact(nanos), false, byte, &mut self.panel);
            self.update_power_and_backlight();
        }
        acknowledged
    }

    /// Grounds these pins of a backpack, as its buttons do, and releases the others.
    pub fn ground_backpack_pins(&mut self, mask: u16) {
        if let Bus::I2c(i2c) = &mut self.bus {
            i2c.backpack
                .iter_mut()
                .for_each(|backpack| backpack.grounded = mask);
        }
    }

    /// Advances the clock: the PiXi's FIFO drains, scheduled faults occur, and stopped PWM is
    /// detected.
    pub fn advance(&mut self, nanos: u64) {
        while let Some(timeout) = self.pwm.next_timeout().filter(|&timeout| timeout <= nanos) {
            self.update_backlight(timeout);
        }
        self.now = self.now.max(nanos);
        if let Bus::Pixi(pixi) = &mut self.bus {
            pixi.advance(self.now, &mut self.panel);
        }
        if !self.panel.faults.is_empty() {
            self.panel.advance(self.now);
            self.update_power_and_backlight();
        }
    }

    fn change_pins(&mut self, time: Time, change: impl FnOnce(&mut PinState)) {
        self.advance(time.latest);
        change(&mut self.pins);
        self.bus.on_pin_change(time, &self.pins, &mut self.panel);
        self.update_power_and_backlight();
    }

    fn update_power_and_backlight(&mut self) {
        let time = Time::exact(self.now);
        if let Bus::I2c(i2c) = &mut self.bus {
            i2c.update_power(time, &mut self.panel);
        }
        self.update_backlight(self.now);
    }

    fn update_backlight(&mut self, nanos: u64) {
        let levels = self
            .bus
            .backlight_levels(self.circuit.backlight, &self.pins);
        self.pwm.follow(nanos, levels);
        self.panel
            .set_backlight(Time::exact(nanos), self.pwm.levels());
    }

    /// The level on a pin, with its pull and what an I2C chip or a PiXi does to it.
    pub fn level(&self, gpio: u8) -> bool {
        if let Bus::Pixi(pixi) = &self.bus
            && let Some(level) = pixi.level(gpio, self.now)
        {
            return level;
        }
        let is_sda =
            matches!(self.circuit.wiring, crate::PanelWiring::I2c { pins, .. } if pins.sda == gpio);
        let held_low = matches!(&self.bus, Bus::I2c(i2c) if is_sda && i2c.holds_sda());
        self.pins.level(gpio) && !held_low
    }

    pub fn is_output(&self, gpio: u8) -> bool {
        self.pins.outputs & crate::gpio::bit(gpio) != 0
    }

    /// Injects a fault now.
    pub fn inject(&mut self, fault: Fault) {
        self.schedule(When::Time(self.now), fault);
        self.advance(self.now);
    }

    pub fn schedule(&mut self, when: When, fault: Fault) {
        self.panel.faults.push(Scheduled {
            when,
            fault,
            controller: None,
        });
    }

    /// Schedules a fault for one controller of a 40x4. Power is shared, so unplugging affects both.
    pub fn schedule_for(&mut self, controller: usize, when: When, fault: Fault) {
        self.panel.faults.push(Scheduled {
            when,
            fault,
            controller: Some(controller),
        });
    }

    /// How many strobes the bus has made. Two E lines that fall together count once.
    pub fn strobes(&self) -> u64 {
        self.panel.strobes
    }

    /// How many bytes a capture's driver has read from the panel.
    pub fn reads(&self) -> u64 {
        self.panel.reads.count
    }

    pub(crate) fn panel_mut(&mut self) -> &mut Panel {
        &mut self.panel
    }

    pub fn now(&self) -> u64 {
        self.now
    }

    pub fn screen(&self) -> VisibleScreen {
        self.panel.shown.screen.clone()
    }

    /// The character ROM in use.
    pub fn charset(&self) -> Charset {
        self.panel.charset()
    }

    /// The brightness of the backlight's red, green and blue, from 0 to 255. With PWM at 200 Hz or
    /// more, that is the duty cycle, to within one step.
    pub fn backlight_levels(&self) -> [u8; 3] {
        self.pwm.levels()
    }

    /// Stops a dimmed backlight from flickering in a live view when host load delays QEMU's timers.
    pub fn tolerate_pwm_jitter(&mut self) {
        self.pwm.tolerates_jitter = true;
    }

    /// Whether an LED of the backlight is driven by PWM at 200 Hz or more.
    pub fn backlight_is_pulsed(&self) -> bool {
        self.pwm.is_pulsed()
    }

    /// The contrast register of a controller that has one.
    pub fn contrast(&self) -> Option<u8> {
        self.panel.contrast()
    }

    /// When the screen or the backlight's levels last changed.
    pub fn last_change(&self) -> u64 {
        self.panel.shown.at.max(self.pwm.changed_at)
    }

    /// Whether the screen has been unchanged for `quiet` nanoseconds, and a PiXi's FIFO is empty.
    pub fn settled(&self, quiet: u64) -> bool {
        let queued = matches!(&self.bus, Bus::Pixi(pixi) if !pixi.is_empty());
        !queued && self.now.saturating_sub(self.last_change()) >= quiet
    }

    /// All violations so far, taken or not.
    pub fn violation_count(&self) -> u64 {
        self.panel.log.violation_count
    }

    /// The violations since the last call; the first thousand, if there were more.
    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.panel.log.violations)
    }

    pub fn record_transfers(&mut self) {
        self.panel.log.transfers.start();
    }

    pub fn take_transfers(&mut self) -> Vec<Transfer> {
        self.panel.log.transfers.take()
    }

    pub fn record_bus_bytes(&mut self) {
        self.panel.log.bus_bytes.start();
    }

    pub fn take_bus_bytes(&mut self) -> Vec<BusByte> {
        self.panel.log.bus_bytes.take()
    }

    /// Records the current screen, with the current time, and every later one.
    pub fn record_screens(&mut self) {
        let present = TimedScreen {
            at: self.now,
            screen: self.screen(),
        };
        self.panel.log.screens.start();
        self.panel.log.screens.push(|| present);
    }

    pub fn take_screens(&mut self) -> Vec<TimedScreen> {
        self.panel.log.screens.take()
    }
}

/// Returns the Pi's pins after a reset, with the pull-up resistors of an I2C bus.
fn pins_at_reset(circuit: Circuit) -> PinState {
    let mut state = PinState::AT_RESET;
    if let crate::PanelWiring::I2c { pins, .. } = circuit.wiring {
        state.pulled_up |= crate::gpio::bit(pins.sda) | crate::gpio::bit(pins.scl);
    }
    state
}
