//! Builds the waveform of a third-party driver, as a logic analyser would capture it. Times are
//! nanoseconds.

use std::fmt::Write;
use std::fs;

use super::{WorkFolder, assert_has};

pub const US: u64 = 1_000;
pub const MS: u64 = 1_000_000;

#[derive(Clone)]
pub struct Waveform {
    pub names: Vec<String>,
    /// Each change: its time, and a bit for each name.
    rows: Vec<(u64, u32)>,
    now: u64,
    pub hertz: u64,
    pub pulse: u64,
    /// After a byte, and after Clear or Home.
    pub pause: u64,
    pub long_pause: u64,
    /// A backpack's address, whether it answers, and half a clock.
    pub address: u8,
    pub acknowledges: bool,
    pub half_clock: u64,
}

impl Waveform {
    pub fn new(names: &str) -> Self {
        let names: Vec<_> = names.split(' ').map(str::to_owned).collect();
        let idle = if names[0] == "SCL" { 0b11 } else { 0 };
        Self {
            names,
            rows: vec![(0, idle)],
            now: 10 * US,
            hertz: 50_000_000,
            pulse: 4 * US,
            pause: 120 * US,
            long_pause: 7 * MS,
            address: 0x27,
            acknowledges: true,
            half_clock: 5 * US,
        }
    }

    pub fn four_bit() -> Self {
        Self::new("RS RW E D4 D5 D6 D7")
    }

    pub fn eight_bit() -> Self {
        Self::new("RS RW E D0 D1 D2 D3 D4 D5 D6 D7")
    }

    pub fn backpack(address: u8) -> Self {
        Self::new("SCL SDA").with(|wave| wave.address = address)
    }

    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn mask(&self, name: &str) -> u32 {
        let index = self.names.iter().position(|known| known == name);
        index.map_or(0, |index| 1 << index)
    }

    pub fn wait(self, nanos: u64) -> Self {
        self.with(|wave| wave.now += nanos)
    }

    pub fn set(mut self, name: &str, high: bool) -> Self {
        let (mask, (_, levels)) = (self.mask(name), self.rows[self.rows.len() - 1]);
        self.rows
            .push((self.now, if high { levels | mask } else { levels & !mask }));
        self
    }

    pub fn pulse(self, name: &str, nanos: u64) -> Self {
        self.set(name, true).wait(nanos).set(name, false)
    }

    /// One I2C write, to any address.
    pub fn i2c(self, address: u8, bytes: &[u8]) -> Self {
        let (half, nack) = (self.half_clock, !self.acknowledges);
        let bits = |byte: u8| {
            (0..8)
                .rev()
                .map(move |bit| byte >> bit & 1 == 1)
                .chain([nack])
        };
        let mut wave = self.set("SDA", false).wait(half).set("SCL", false);
        for bit in [address << 1].iter().chain(bytes).copied().flat_map(bits) {
            wave = wave
                .wait(half / 5)
                .set("SDA", bit)
                .wait(half * 4 / 5)
                .pulse("SCL", half);
        }
        let wave = wave.set("SDA", false).wait(half).set("SCL", true);
        wave.wait(half).set("SDA", true).wait(half)
    }

    /// `data` is DB7 to DB0.
    pub fn strobe(self, rs: bool, reads: bool, data: u8) -> Self {
        let (pulse, address) = (self.pulse, self.address);
        if self.mask("SCL") != 0 {
            let port = data & 0xF0 | 0x08 | u8::from(reads) << 1 | u8::from(rs);
            return self.i2c(address, &[port, port | 0x04, port]);
        }
        let wave = self.set("RS", rs).set("RW", reads);
        let wave = (0..8).fold(wave, |wave, bit| {
            wave.set(&format!("D{bit}"), data >> bit & 1 == 1)
        });
        wave.wait(2 * US).pulse("E", pulse).wait(2 * US)
    }

    fn transfer(self, rs: bool, reads: bool, byte: u8) -> Self {
        let wave = self.strobe(rs, reads, byte);
        match wave.mask("D0") {
            0 => wave.strobe(rs, reads, byte << 4),
            _ => wave,
        }
    }

    pub fn read_flag(self, is_busy: bool) -> Self {
        self.transfer(false, true, u8::from(is_busy) << 7)
    }

    pub fn send(self, instructions: &[u8]) -> Self {
        instructions.iter().fold(self, |wave, &byte| {
            let pause = if byte < 4 {
                wave.long_pause
            } else {
                wave.pause
            };
            wave.transfer(false, false, byte).wait(pause)
        })
    }

    pub fn write(self, text: impl AsRef<[u8]>) -> Self {
        let pause = self.pause;
        let write = |wave: Self, &byte| wave.transfer(true, false, byte).wait(pause);
        text.as_ref().iter().fold(self, write)
    }

    pub fn start(self) -> Self {
        let wave = (0..3).fold(self, |wave, _| wave.strobe(false, false, 0x30).wait(5 * MS));
        let wave = match wave.mask("D0") {
            0 => wave.strobe(false, false, 0x20).wait(MS).send(&[0x28]),
            _ => wave.send(&[0x38]),
        };
        wave.send(&[0x0C, 0x06, 0x01])
    }

    pub fn hello(self) -> Self {
        self.start()
            .write("hello, world!")
            .send(&[0xC0])
            .write("Temp 21.5 C")
    }

    pub fn held(mut self, name: &str, high: bool) -> Self {
        let mask = self.mask(name);
        for (_, levels) in &mut self.rows {
            *levels = if high {
                *levels | mask
            } else {
                *levels & !mask
            };
        }
        self
    }

    /// `name` gets the level of `source`.
    pub fn joined(mut self, name: &str, source: &str) -> Self {
        let (mask, source) = (self.mask(name), self.mask(source));
        for (_, levels) in &mut self.rows {
            *levels = if *levels & source != 0 {
                *levels | mask
            } else {
                *levels & !mask
            };
        }
        self
    }

    pub fn swapped(mut self, one: &str, other: &str) -> Self {
        let [a, b] = [one, other].map(|name| self.mask(name).ilog2() as usize);
        self.names.swap(a, b);
        self
    }

    /// With the channels in this order, and named by their numbers after `prefix`.
    pub fn unnamed(mut self, prefix: &str, order: &str) -> Self {
        let masks: Vec<_> = order.split(' ').map(|name| self.mask(name)).collect();
        for (_, levels) in &mut self.rows {
            let shift_in = |moved, mask: &u32| moved << 1 | u32::from(*levels & mask != 0);
            *levels = masks.iter().rev().fold(0, shift_in);
        }
        self.names = (0..masks.len()).map(|n| format!("{prefix}{n}")).collect();
        self
    }

    pub fn renamed(self, names: &str) -> Self {
        self.with(|wave| wave.names = names.split(',').map(str::to_owned).collect())
    }

    pub fn vcd(&self) -> String {
        let mut text = format!("$comment at {} Hz $end\n$timescale 1 ns $end\n", self.hertz);
        for (name, id) in self.names.iter().zip('a'..) {
            writeln!(text, "$var wire 1 {id} {name} $end").unwrap();
        }
        text += "$enddefinitions $end";
        for &(at, levels) in &self.rows {
            write!(text, "\n#{at}").unwrap();
            for (bit, id) in (0..self.names.len()).zip('a'..) {
                write!(text, " {}{id}", levels >> bit & 1).unwrap();
            }
        }
        format!("{text}\n#{}\n", self.now)
    }

    /// What `decode` prints, if it ends with this status.
    #[track_caller]
    pub fn decode(&self, args: &[&str], status: i32) -> String {
        let folder = WorkFolder::new();
        fs::write(folder.path("in.vcd"), self.vcd()).unwrap();
        let output = folder.lcdctl(&[&["decode", "in.vcd"], args].concat());
        let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{report}");
        report
    }

    #[track_caller]
    pub fn shows_hello(&self) -> String {
        let report = self.decode(&[], 0);
        assert_has(&report, HELLO);
        report
    }

    /// This is its only fault.
    #[track_caller]
    pub fn fails_with(&self, fault: &str) -> String {
        let report = self.decode(&["--summary"], 1);
        assert_has(&report, &format!("Fault: {fault}"));
        assert_has(&report, ", 1 fault\n");
        report
    }
}

pub const HELLO: &str = "│hello, world!   │\n│Temp 21.5 C     │";
