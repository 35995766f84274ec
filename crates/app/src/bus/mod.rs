//! [`PanelBus`] is the bus that the settings ask for, built from GPIO, with the backlight's pins.
//!
//! SPI and I2C are clocked by software. The SoC's own blocks switch_address_on_error the core clock, which the boot
//! firmware may change, and QEMU would not show their edges.

mod fpga;
mod i2c;
mod port;
mod read_back;
mod spi;

use core::convert::Infallible;
use core::time::Duration;

use barelcd::bus::{
    BuiltInI2c, Bus, Capabilities, Mcp230xx, Parallel, Pcf8574, Pixi, TimedTransfer, Transfer,
    best_i2c_rate,
};
use barelcd::{Clock, Instant, Rgb};

use crate::board::{BacklightPwm, Function, Gpio, drive, mask, set_level};
use crate::settings::wiring::{SPI_CE0, SPI_SCLK};
use crate::settings::{Connection, GpioList, Hardware, I2cChip};
pub(crate) use fpga::{FpgaLoader, LoadProgress};
pub(crate) use i2c::BusError;
use i2c::SoftI2c;
use port::GpioPort;
pub(crate) use read_back::LineReading;
use read_back::SETTLING_TIME;
use spi::SoftSpi;

/// A panel lets go of its data lines within this time of R/W falling, even with E high.
const READ_RELEASE: Duration = Duration::from_micros(1);

enum AnyBus<G, C> {
    Parallel(Parallel<GpioPort<G, C>>),
    Pixi(Pixi<SoftSpi<G, C>>),
    Pcf8574(Pcf8574<SoftI2c<G, C>>),
    Mcp230xx(Mcp230xx<SoftI2c<G, C>>),
    BuiltIn(BuiltInI2c<SoftI2c<G, C>>),
}

pub(crate) struct PanelBus<G, C> {
    inner: AnyBus<G, C>,
    /// Where the panel may be on I2C, starting with the address in use.
    addresses: heapless::Vec<u8, 2>,
    gpio: G,
    rw: Option<u8>,
    /// See [`BacklightPwm::steady`].
    steady_light: (u32, u32),
    backlight: GpioList,
    backlight_is_active_low: bool,
}

impl<G: Gpio, C: Clock> PanelBus<G, C> {
    /// Takes over the pins of `hardware`, but for the buttons.
    pub fn open(gpio: G, mut clock: C, hardware: &Hardware) -> Self {
        let (wiring, addresses) = (&hardware.wiring, hardware.addresses());
        if hardware.rw.is_some() {
            // First, since a panel whose R/W floats high drives 5 V into the Pi.
            drive(&gpio, hardware.rw, false);
            clock.delay(READ_RELEASE);
        }
        let inner = match &wiring.connection {
            Connection::Parallel(pins) => AnyBus::Parallel(Parallel::new(GpioPort::new(
                gpio.clone(),
                clock,
                pins,
                hardware.module.timing,
            ))),
            Connection::Pixi { swap } => open_pixi(gpio.clone(), clock, *swap),
            Connection::I2c { .. } => open_i2c(gpio.clone(), clock, hardware, addresses[0]),
        };
        drive(
            &gpio,
            wiring.backlight.iter().copied(),
            !wiring.backlight_is_active_low,
        );
        let lit = BacklightPwm::new(&wiring.backlight, wiring.backlight_is_active_low, Rgb::FULL);
        Self {
            inner,
            addresses,
            gpio,
            rw: hardware.rw,
            steady_light: lit.unwrap_or_default().steady(),
            backlight: wiring.backlight.clone(),
            backlight_is_active_low: wiring.backlight_is_active_low,
        }
    }

    /// Masks of the pins that are steady between two transfers, and of those that are high. I2C
    /// checks its own lines.
    fn idle_levels(&mut self) -> (u32, u32) {
        let (pins, high) = match &mut self.inner {
            AnyBus::Parallel(bus) => bus.port().idle_levels(),
            AnyBus::Pixi(_) => (1 << SPI_CE0 | 1 << SPI_SCLK, 1 << SPI_CE0),
            _ => (0, 0),
        };
        let (light, lit) = self.steady_light;
        (pins | light | mask(self.rw.as_slice()), high | lit)
    }

    /// Has the lines read back while E is next high, which makes that pulse longer.
    pub fn check_next_pulse(&mut self) {
        if let AnyBus::Parallel(bus) = &mut self.inner {
            bus.port().checks_next_pulse = true;
        }
    }

    /// The lines as they were during the last transfer, if that was checked, and as they are after it.
    pub fn read_back(&mut self, clock: &mut C) -> [LineReading; 2] {
        let during = match &mut self.inner {
            AnyBus::Parallel(bus) => core::mem::take(&mut bus.port().pulse_reading),
            _ => LineReading::default(),
        };
        let (pins, high) = self.idle_levels();
        let after = LineReading::take(&self.gpio, clock, pins, high);
        [during, after]
    }

    /// Gives one pin a level, and reads it back with the others. I2C's are never driven high.
    pub fn hold(&mut self, pin: u8, is_high: bool, clock: &mut C) -> LineReading {
        let (pins, high) = self.idle_levels();
        let mut bit = 1 << pin;
        match self.i2c().map(|i2c| (i2c.is_unchecked(), i2c.both_lines())) {
            Some((is_unchecked, lines)) if lines & bit != 0 => {
                let function = if is_high {
                    Function::Input
                } else {
                    Function::Output
                };
                self.gpio.set_function(pin, function);
                bit *= u32::from(!is_unchecked);
            }
            _ => set_level(&self.gpio, bit, is_high),
        }
        clock.delay(SETTLING_TIME);
        let high = if is_high { high | bit } else { high & !bit };
        LineReading::take(&self.gpio, clock, pins | bit, high)
    }

    /// Whether this is a PiXi whose FPGA seems to hold no design.
    pub fn is_empty_pixi(&mut self) -> bool {
        match &mut self.inner {
            AnyBus::Pixi(pixi) => pixi.is_configured() == Ok(false),
            _ => false,
        }
    }

    pub fn i2c(&mut self) -> Option<&mut SoftI2c<G, C>> {
        match &mut self.inner {
            AnyBus::Pcf8574(bus) => Some(bus.i2c()),
            AnyBus::Mcp230xx(bus) => Some(bus.i2c()),
            AnyBus::BuiltIn(bus) => Some(bus.i2c()),
            AnyBus::Parallel(_) | AnyBus::Pixi(_) => None,
        }
    }

    /// Whether this is a module on which no backlight chip has answered.
    pub fn lacks_led_chip(&self) -> bool {
        matches!(&self.inner, AnyBus::BuiltIn(bus) if bus.led_chip().is_none())
            && self.backlight.is_empty()
    }

    pub fn i2c_address(&self) -> Option<u8> {
        self.addresses.first().copied()
    }

    /// The levels on a backpack's spare pins, or `None` if it has lost its configuration.
    pub fn read_backpack(&mut self) -> Result<Option<u8>, BusError> {
        match &mut self.inner {
            AnyBus::Mcp230xx(bus) => bus.read_pins(),
            _ => Ok(Some(u8::MAX)),
        }
    }

    /// After a missing acknowledge, switches to the other usual address, if there is one.
    fn switch_address_on_error<T>(&mut self, result: Result<T, BusError>) -> Result<T, BusError> {
        if matches!(result, Err(BusError::NoAcknowledge)) {
            self.addresses.reverse();
            match (&mut self.inner, self.addresses.first()) {
                (AnyBus::Pcf8574(bus), Some(&address)) => bus.set_address(address),
                (AnyBus::Mcp230xx(bus), Some(&address)) => bus.set_address(address),
                (AnyBus::BuiltIn(bus), Some(&address)) => bus.set_address(address),
                _ => {}
            }
        }
        result
    }
}

/// Puts the FPGA's port in LCD mode.
fn open_pixi<G: Gpio, C: Clock>(gpio: G, clock: C, swap: bool) -> AnyBus<G, C> {
    let Ok(pixi) = Pixi::new(SoftSpi::new(gpio, clock), swap);
    AnyBus::Pixi(pixi)
}

fn open_i2c<G: Gpio, C: Clock>(
    gpio: G,
    clock: C,
    hardware: &Hardware,
    address: u8,
) -> AnyBus<G, C> {
    let hertz = match hardware.i2c.chip {
        I2cChip::BuiltIn(_) => hardware.i2c.hertz.min(best_i2c_rate(hardware.module)),
        _ => hardware.i2c.hertz,
    };
    let pins = [hardware.i2c.sda, hardware.i2c.scl];
    if hardware.i2c.needs_pull_ups() {
        // GPIO9 to GPIO27 start with pull-downs, which would work against the user's resistors.
        gpio.pull_up(mask(&pins));
    }
    let i2c = SoftI2c::new(gpio, clock, pins, hertz);
    match hardware.i2c.chip {
        I2cChip::Pcf8574(pinout) => AnyBus::Pcf8574(
            Pcf8574::new(i2c, address)
                .with_pinout(pinout)
                .at_most_100_khz(),
        ),
        I2cChip::Mcp23008(pinout) => {
            AnyBus::Mcp230xx(Mcp230xx::mcp23008(i2c, address, hertz, pinout))
        }
        I2cChip::Mcp23017(pinout) => {
            AnyBus::Mcp230xx(Mcp230xx::mcp23017(i2c, address, hertz, pinout))
        }
        I2cChip::BuiltIn(led_chips) => {
            AnyBus::BuiltIn(BuiltInI2c::new(i2c, address, hertz).with_backlight(led_chips))
        }
    }
}

impl From<Infallible> for BusError {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

macro_rules! on_any_bus {
    ($inner:expr, $bus:ident => $call:expr) => {
        match $inner {
            AnyBus::Parallel($bus) => $call,
            AnyBus::Pixi($bus) => $call,
            AnyBus::Pcf8574($bus) => $call,
            AnyBus::Mcp230xx($bus) => $call,
            AnyBus::BuiltIn($bus) => $call,
        }
    };
}

macro_rules! try_on_any_bus {
    ($panel_bus:expr, $bus:ident => $call:expr) => {{
        let result = on_any_bus!(&mut $panel_bus.inner, $bus => $call.map_err(BusError::from));
        $panel_bus.switch_address_on_error(result)
    }};
}

impl<G: Gpio, C: Clock> Bus for PanelBus<G, C> {
    type Error = BusError;

    fn capabilities(&self) -> Capabilities {
        on_any_bus!(&self.inner, bus => bus.capabilities())
    }

    fn send(
        &mut self,
        clock: &mut impl Clock,
        transfer: Transfer,
        not_before: Instant,
    ) -> Result<Instant, BusError> {
        try_on_any_bus!(self, bus => bus.send(clock, transfer, not_before))
    }

    fn send_run(
        &mut self,
        clock: &mut impl Clock,
        run: &[TimedTransfer],
        not_before: Instant,
    ) -> Result<(usize, Instant), BusError> {
        try_on_any_bus!(self, bus => bus.send_run(clock, run, not_before))
    }

    fn set_up(&mut self) -> Result<(), BusError> {
        try_on_any_bus!(self, bus => bus.set_up())
    }

    fn set_light(&mut self, light: Rgb) -> Result<(), BusError> {
        if let Some(pwm) = BacklightPwm::new(&self.backlight, self.backlight_is_active_low, light) {
            self.gpio.pulse(pwm);
            self.steady_light = pwm.steady();
        }
        try_on_any_bus!(self, bus => bus.set_light(light))
    }
}
