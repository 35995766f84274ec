//! A clock, pins to a simulated panel, and an I2C bus that records its writes.

use std::cell::{RefCell, RefMut};
use std::convert::Infallible;
use std::rc::Rc;

use barelcd::bus::{Bus, Parallel, Pins, Register};
use barelcd::{Clock, Family, Geometry, Instant, Module, Painter, Progress, Screen, Sent, Timing};
use barelcd_sim::{Circuit, DataPins, Drive, PanelWiring, Simulator};
use embedded_hal::digital::{self, OutputPin};
use embedded_hal::i2c::{self, ErrorKind, I2c, Operation};

pub const MS: u64 = 1_000_000;
const E2: u8 = 13;

/// A 40x4 on the pins of a [`SimPanel`].
pub fn wide() -> (Module, Circuit) {
    let module = Module::new(Geometry::new(40, 4).unwrap(), Family::HD44780);
    let setup = Circuit {
        geometry: barelcd_sim::Geometry::new(40, 4).unwrap(),
        wiring: PanelWiring::Gpio {
            rs: 6,
            rw: None,
            e: 5,
            e2: Some(E2),
            data: DataPins::Four([25, 24, 23, 22]),
        },
        ..Circuit::default()
    };
    (module, setup)
}

pub fn with_timing(mut module: Module, timing: Timing) -> Module {
    module.timing = timing;
    module
}

/// A simulated panel, whose time is the clock's.
#[derive(Clone)]
pub struct SimPanel(pub Rc<RefCell<Simulator>>);

impl SimPanel {
    pub fn new(setup: Circuit) -> Self {
        Self(Rc::new(RefCell::new(Simulator::with_circuit(setup))))
    }

    pub fn sim(&self) -> RefMut<'_, Simulator> {
        self.0.borrow_mut()
    }

    /// An output that is low.
    pub fn pin(&self, gpio: u8) -> Pin {
        let mut pin = Pin(self.clone(), gpio);
        let Ok(()) = pin.set_low();
        self.clone().delay(std::time::Duration::from_micros(1));
        pin
    }

    /// The breadboard's pins, with a second E.
    pub fn pins(&self) -> Pins<Pin, 4> {
        let pin = |gpio| self.pin(gpio);
        Pins {
            e: pin(5),
            e2: Some(pin(E2)),
            rs: pin(6),
            data: [25, 24, 23, 22].map(pin),
        }
    }
}

impl Clock for SimPanel {
    fn now(&mut self) -> Instant {
        Instant::from_nanos(self.0.borrow().now())
    }

    fn wait_until(&mut self, deadline: Instant) {
        self.0.borrow_mut().advance(deadline.as_nanos());
    }
}

impl embedded_hal::delay::DelayNs for SimPanel {
    fn delay_ns(&mut self, nanos: u32) {
        self.delay(std::time::Duration::from_nanos(nanos.into()));
    }
}

pub struct Pin(SimPanel, u8);

impl Pin {
    fn set(&mut self, drive: Drive) -> Result<(), Infallible> {
        let sim = &mut self.0.0.borrow_mut();
        let now = sim.now();
        sim.set_pin(now, self.1, drive);
        Ok(())
    }
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(Drive::Low)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(Drive::High)
    }
}

/// Records each write, after its address. It acknowledges every address but those in `absent`.
#[derive(Default)]
pub struct I2cRecorder {
    pub writes: Vec<Vec<u8>>,
    pub absent: Vec<u8>,
}

impl i2c::ErrorType for I2cRecorder {
    type Error = ErrorKind;
}

impl I2c for I2cRecorder {
    fn transaction(&mut self, address: u8, steps: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        if self.absent.contains(&address) {
            return Err(ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address));
        }
        let mut bytes = vec![address];
        for step in steps {
            match step {
                Operation::Write(written) => bytes.extend(*written),
                Operation::Read(read) => read.fill(0),
            }
        }
        self.writes.push(bytes);
        Ok(())
    }
}

/// A painter with its screen.
pub struct PainterRig<B> {
    pub panel: SimPanel,
    pub screen: Screen,
    pub painter: Painter<B>,
}

impl PainterRig<Parallel<Pins<Pin, 4>>> {
    pub fn wired(module: Module, setup: Circuit) -> Self {
        let panel = SimPanel::new(setup);
        Self::on(Parallel::new(panel.pins()), module, panel)
    }
}

impl<B: Bus<Error: std::fmt::Debug>> PainterRig<B> {
    /// With nothing but a clock behind the bus.
    pub fn without_panel(bus: B, module: Module) -> Self {
        Self::on(bus, module, SimPanel::new(Circuit::default()))
    }

    fn on(bus: B, module: Module, panel: SimPanel) -> Self {
        Self {
            panel,
            screen: Screen::for_module(module),
            painter: Painter::for_module(bus, module),
        }
    }

    pub fn sim(&self) -> RefMut<'_, Simulator> {
        self.panel.sim()
    }

    /// Polls once, and waits if the painter asks for that. Returns what was sent.
    pub fn step(&mut self) -> Option<Sent> {
        match self.painter.poll(&self.screen, &mut self.panel).unwrap() {
            Progress::Sent(sent) => return Some(sent),
            Progress::WaitUntil(deadline) => self.panel.wait_until(deadline),
            Progress::Idle => {}
        }
        None
    }

    /// Polls for `nanos`, and returns what was sent.
    pub fn run(&mut self, nanos: u64) -> Vec<Sent> {
        let end = Instant::from_nanos(self.panel.now().as_nanos() + nanos);
        let mut all = Vec::new();
        while self.panel.now() < end {
            match self.painter.poll(&self.screen, &mut self.panel).unwrap() {
                Progress::Sent(sent) => all.push(sent),
                Progress::WaitUntil(deadline) => self.panel.wait_until(deadline.min(end)),
                Progress::Idle => self.panel.wait_until(end),
            }
        }
        all
    }
}

/// Instructions as they are, data 0x100 more, and lone nibbles 0x200 more.
pub fn bytes(sent: &[Sent]) -> Vec<u16> {
    let byte = |sent: &Sent| {
        u16::from(sent.transfer.is_lone_nibble) << 9
            | u16::from(sent.transfer.register == Register::Data) << 8
            | u16::from(sent.transfer.byte)
    };
    sent.iter().map(byte).collect()
}
