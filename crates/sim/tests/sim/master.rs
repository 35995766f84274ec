//! An I2C master on the simulator's pins.

use barelcd_sim::{Circuit, Drive, Simulator};

const SDA: u8 = 2;
const SCL: u8 = 3;

pub struct I2cMaster {
    pub sim: Simulator,
    /// A quarter of the clock's cycle. At first that is 100 kHz.
    pub quarter: u64,
}

impl I2cMaster {
    /// The product has had 50 ms of power.
    pub fn on(circuit: Circuit) -> Self {
        let mut sim = Simulator::with_circuit(circuit);
        sim.advance(50_000_000);
        Self { sim, quarter: 2500 }
    }

    pub fn wait(&mut self, nanos: u64) {
        self.sim.advance(self.sim.now() + nanos);
    }

    /// Returns whether every byte was acknowledged.
    pub fn write(&mut self, address: u8, bytes: &[u8]) -> bool {
        self.set(SDA, false, 2);
        let is_taken = self.send(address << 1) && bytes.iter().all(|&byte| self.send(byte));
        self.stop();
        is_taken
    }

    pub fn read(&mut self, address: u8, count: usize) -> Option<Vec<u8>> {
        self.set(SDA, false, 2);
        let bytes = self.send(address << 1 | 1).then(|| {
            let receive = |left: usize| {
                let byte = (0..8).fold(0, |byte, _| byte << 1 | u8::from(self.clock(true)));
                self.clock(left == 0);
                byte
            };
            (0..count).rev().map(receive).collect()
        });
        self.stop();
        bytes
    }

    pub fn rows(&self) -> Vec<String> {
        let trim = |row: &String| row.trim_end().to_owned();
        self.sim.screen().text().iter().map(trim).collect()
    }

    fn send(&mut self, byte: u8) -> bool {
        (0..8)
            .rev()
            .for_each(|bit| _ = self.clock(byte >> bit & 1 == 1));
        !self.clock(true)
    }

    fn stop(&mut self) {
        self.clock(false);
        self.set(SDA, true, 2);
    }

    fn clock(&mut self, bit: bool) -> bool {
        self.set(SCL, false, 1);
        self.set(SDA, bit, 1);
        self.set(SCL, true, 2);
        self.sim.level(SDA)
    }

    fn set(&mut self, pin: u8, high: bool, quarters: u64) {
        let drive = if high { Drive::Released } else { Drive::Low };
        self.sim.set_pin(self.sim.now(), pin, drive);
        self.wait(quarters * self.quarter);
    }
}
