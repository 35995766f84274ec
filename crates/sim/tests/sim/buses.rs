//! The PiXi on SPI and the PCF8574 on I2C.

use barelcd_sim::{Backlight, Circuit, Drive, Fault, PanelWiring, Rule, Simulator, Start};

use crate::host::{BitBanger, MS, US, rules, running};

fn pixi(start: Start, swapped: bool) -> BitBanger {
    BitBanger::as_wired(Circuit {
        wiring: PanelWiring::pixi(swapped),
        start,
        ..running()
    })
}

fn clock_out(host: &mut BitBanger, bytes: &[u8], half_cycle: u64, hold: u64) {
    host.wait(US).set("CE0", false);
    for bit in bytes
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |n| byte >> n & 1 == 1))
    {
        host.set("MOSI", bit)
            .wait(half_cycle)
            .set("SCLK", true)
            .wait(half_cycle)
            .set("SCLK", false);
    }
    host.wait(hold).set("CE0", true);
}

fn spi(host: &mut BitBanger, bytes: [u8; 4]) {
    clock_out(host, &bytes, 63, US);
}

#[test]
fn a_pixi_holds_words_back_until_its_greeting_ends() {
    let mut host = pixi(Start::Cold, false);
    for bytes in [
        [0x25, 0x50, 0xAA, 0xAA],
        [0x26, 0x50, 0, 0],
        [0, 0x80, 0, 0],
        [0x38, 0x50, 3, b'P'],
        [0x38, 0x50, 3, b'i'],
    ] {
        spi(&mut host, bytes);
    }
    for (now, row) in [(1_199, ""), (1_200, "P"), (1_201, "P"), (1_202, "Pi")] {
        host.sim.advance(now * MS);
        assert_eq!(
            (host.rows()[0].as_str(), host.sim.settled(0)),
            (row, row == "Pi")
        );
    }
    assert_eq!(host.rules(), []);
}

#[test]
fn the_fifo_drops_what_does_not_fit() {
    let mut sim = pixi(Start::Running, false).sim;
    // The first word leaves at once.
    (0..97).for_each(|_| sim.spi_transaction(0, &[0x38, 0x50, 3, b'x']));
    assert_eq!(rules(&mut sim), []);
    sim.spi_transaction(0, &[0x38, 0x50, 3, b'x']);
    assert_eq!(rules(&mut sim), [Rule::PixiOverflow]);
}

#[test]
fn each_pixi_mistake_is_named() {
    let letter = [0x38, 0x50, 3, b'x'];
    let table: [(Rule, &[[u8; 4]]); 5] = [
        (Rule::PixiLcdMode, &[[0x25, 0x50, 0, 0], letter]),
        (Rule::PixiSwap, &[[0x39, 0x50, 1, 0], letter]),
        (Rule::PixiRs, &[[0x38, 0x50, 1, b'x']]),
        (Rule::PixiPacket, &[[0x38, 0x40, 3, b'x']]),
        (Rule::Busy, &[[0x38, 0x50, 0, 0x01], letter]),
    ];
    for (rule, packets) in table {
        let mut host = pixi(Start::Running, false);
        packets.iter().for_each(|&bytes| spi(&mut host, bytes));
        assert_eq!(host.wait(10 * MS).rules(), [rule]);
    }
}

#[test]
fn each_spi_mistake_is_named() {
    let first_rule = |play: fn(&mut BitBanger)| {
        let mut host = pixi(Start::Running, false);
        play(&mut host);
        host.rules().first().copied()
    };
    assert_eq!(
        first_rule(|host| clock_out(host, &[0, 0x80, 0, 0], 63, US)),
        None
    );
    assert_eq!(
        first_rule(|host| clock_out(host, &[0, 0x80, 0, 0], 62, US)),
        Some(Rule::SpiCycle)
    );
    assert_eq!(
        first_rule(|host| clock_out(host, &[0, 0x80, 0, 0], 63, 999)),
        Some(Rule::SpiSelectHold)
    );
    assert_eq!(
        first_rule(|host| clock_out(host, &[0, 0x80, 0], 63, US)),
        Some(Rule::PixiPacket)
    );
    assert_eq!(
        first_rule(|host| _ = host.set("SCLK", true).set("CE0", false)),
        Some(Rule::SpiMode)
    );
    assert_eq!(
        first_rule(|host| _ = host.set("CE0", false).set("MOSI", true).set("SCLK", true)),
        Some(Rule::SpiSetup)
    );
}

const SDA: u8 = 2;
const SCL: u8 = 3;

/// An I2C master that meets standard mode's minima with nothing to spare where it can.
struct TimedI2cMaster {
    sim: Simulator,
    now: u64,
    low: u64,
    high: u64,
    setup: u64,
    start_hold: u64,
    stop_setup: u64,
    bus_free: u64,
}

impl TimedI2cMaster {
    fn new(start: Start) -> Self {
        let sim = Simulator::with_circuit(Circuit {
            wiring: PanelWiring::pcf8574(0x27),
            start,
            ..running()
        });
        Self {
            sim,
            now: 0,
            low: 5_000,
            high: 5_000,
            setup: 250,
            start_hold: 4_000,
            stop_setup: 4_000,
            bus_free: 4_700,
        }
    }

    fn after(&mut self, wait: u64, line: u8, high: bool) {
        self.now += wait;
        self.sim.set_pin(
            self.now,
            line,
            if high { Drive::Released } else { Drive::Low },
        );
    }

    fn clock(&mut self, bit: bool) -> bool {
        self.after(self.low - self.setup, SDA, bit);
        self.after(self.setup, SCL, true);
        let level = self.sim.level(SDA);
        self.after(self.high, SCL, false);
        level
    }

    /// Returns each byte's acknowledge.
    fn send(&mut self, bytes: &[u8]) -> Vec<bool> {
        self.after(self.bus_free, SDA, false);
        self.after(self.start_hold, SCL, false);
        let mut send_byte = |byte: &u8| {
            (0..8)
                .rev()
                .for_each(|n| _ = self.clock(byte >> n & 1 == 1));
            !self.clock(true)
        };
        let acknowledges = bytes.iter().map(&mut send_byte).collect();
        self.after(0, SDA, false);
        self.after(self.low, SCL, true);
        self.after(self.stop_setup, SDA, true);
        acknowledges
    }
}

#[test]
fn a_backpack_writes_the_letter_n() {
    let mut master = TimedI2cMaster::new(Start::Running);
    master.sim.record_bus_bytes();
    let bytes = [0x4E, 0x49, 0x4D, 0x49, 0xED, 0xE9];
    assert_eq!(master.send(&bytes), [true; 6]);
    assert_eq!(
        master
            .sim
            .take_bus_bytes()
            .iter()
            .map(|seen| seen.byte)
            .collect::<Vec<_>>(),
        bytes
    );
    assert_eq!(master.sim.screen().code(0, 0), b'N');
    assert_eq!(rules(&mut master.sim), []);
    master.send(&[0x4E, 0x00]);
    assert_eq!(master.sim.screen().backlight(), Backlight::OFF);
}

#[test]
fn only_a_present_backpack_at_that_address_acknowledges() {
    let mut master = TimedI2cMaster::new(Start::Running);
    assert_eq!(master.send(&[0x7E, 0x00]), [false; 2]);
    assert_eq!(master.sim.screen().backlight(), Backlight::ON);
    master.sim.inject(Fault::Unplug);
    assert_eq!(master.send(&[0x4E]), [false]);
    master.sim.inject(Fault::Replug);
    assert_eq!(master.send(&[0x4E]), [true]);
}

#[test]
fn outputs_power_up_high_so_the_first_byte_strobes() {
    let mut sim = TimedI2cMaster::new(Start::Cold).sim;
    assert!(sim.i2c_byte(MS, 0x27, 0x08));
    assert_eq!((sim.strobes(), rules(&mut sim)), (1, vec![]));
    sim.inject(Fault::Replug);
    sim.i2c_byte(2 * MS, 0x27, 0x08);
    assert_eq!((sim.strobes(), rules(&mut sim)), (2, vec![]));
}

#[test]
fn each_backpack_mistake_is_named() {
    for (rule, byte) in [(Rule::ReadWriteHigh, 0x0A), (Rule::RsSetup, 0x0D)] {
        let mut master = TimedI2cMaster::new(Start::Running);
        master.send(&[0x4E, 0x08, byte]);
        assert_eq!(rules(&mut master.sim), [rule]);
    }
    let mut sim = TimedI2cMaster::new(Start::Running).sim;
    sim.set_pin(0, SCL, Drive::High);
    assert_eq!(rules(&mut sim), [Rule::I2cDrivenHigh]);
}

#[test]
fn each_i2c_minimum_is_enforced() {
    type Mistake = fn(&mut TimedI2cMaster);
    let table: [(Option<Rule>, Mistake); 9] = [
        (None, |master| (master.low, master.high) = (4_700, 5_300)),
        (None, |master| (master.low, master.high) = (6_000, 4_000)),
        (Some(Rule::I2cLow), |master| {
            (master.low, master.high) = (4_699, 5_301)
        }),
        (Some(Rule::I2cHigh), |master| {
            (master.low, master.high) = (6_001, 3_999)
        }),
        (Some(Rule::I2cCycle), |master| master.high -= 1),
        (Some(Rule::I2cSetup), |master| master.setup -= 1),
        (Some(Rule::I2cStartHold), |master| master.start_hold -= 1),
        (Some(Rule::I2cStopSetup), |master| master.stop_setup -= 1),
        (Some(Rule::I2cBusFree), |master| master.bus_free -= 1),
    ];
    for (rule, mistake) in table {
        let mut master = TimedI2cMaster::new(Start::Running);
        mistake(&mut master);
        master.send(&[0x4E]);
        master.send(&[0x4E]);
        let mut found = rules(&mut master.sim);
        found.dedup();
        assert_eq!(found, Vec::from_iter(rule));
    }
    let mut master = TimedI2cMaster::new(Start::Running);
    master.after(0, SCL, false);
    master.after(5_000, SCL, true);
    master.after(4_699, SDA, false);
    assert_eq!(rules(&mut master.sim), [Rule::I2cStartSetup]);
}
