//! A minimal bit-banging host, on a virtual clock.

use barelcd_sim::{Circuit, Drive, Geometry, PanelWiring, Rule, Simulator, Start};

pub const US: u64 = 1_000;
pub const MS: u64 = 1_000_000;

pub fn drive(high: bool) -> Drive {
    if high { Drive::High } else { Drive::Low }
}

pub fn running() -> Circuit {
    Circuit {
        start: Start::Running,
        ..Circuit::default()
    }
}

pub fn sized(columns: usize, rows: usize) -> Circuit {
    Circuit {
        geometry: Geometry::new(columns, rows).unwrap(),
        ..running()
    }
}

pub fn rules(sim: &mut Simulator) -> Vec<Rule> {
    sim.take_violations()
        .iter()
        .map(|violation| violation.rule)
        .collect()
}

/// Moves E to a pin that is pulled down, so that configuring it as an output makes no strobe.
pub fn with_e_pulled_down(circuit: Circuit) -> Circuit {
    let PanelWiring::Gpio { rs, e2, data, .. } = circuit.wiring else {
        panic!("not GPIO")
    };
    Circuit {
        wiring: PanelWiring::Gpio {
            rs,
            rw: None,
            e: 12,
            e2,
            data,
        },
        ..circuit
    }
}

#[derive(Clone)]
pub struct BitBanger {
    pub sim: Simulator,
    pub now: u64,
    /// Which E line to pulse.
    pub enable: &'static str,
    /// After each byte. The default suits any instruction on any panel.
    pub pause: u64,
}

impl BitBanger {
    pub fn new(circuit: Circuit) -> Self {
        Self::as_wired(with_e_pulled_down(circuit))
    }

    pub fn as_wired(circuit: Circuit) -> Self {
        Self {
            sim: Simulator::with_circuit(circuit),
            now: 0,
            enable: "E",
            pause: 7 * MS,
        }
    }

    pub fn wait(&mut self, nanos: u64) -> &mut Self {
        self.now += nanos;
        self.sim.advance(self.now);
        self
    }

    /// Lines that are not wired are left out.
    pub fn set(&mut self, line: &str, high: bool) -> &mut Self {
        let lines = self.sim.circuit().wiring.lines();
        if let Some(&(_, gpio)) = lines.iter().find(|(name, _)| *name == line) {
            self.sim.set_pin(self.now, gpio, drive(high));
        }
        self
    }

    /// E rises 100 ns from now and falls 500 ns later, where the clock is left.
    pub fn strobe(&mut self, rs: bool, data: u8) -> &mut Self {
        self.wait(40).set("RS", rs);
        for bit in 0..8 {
            self.set(&format!("DB{bit}"), data >> bit & 1 == 1);
        }
        let enable = self.enable;
        self.wait(60).set(enable, true).wait(500).set(enable, false)
    }

    pub fn nibble(&mut self, nibble: u8, pause: u64) -> &mut Self {
        self.strobe(false, nibble << 4).wait(pause)
    }

    pub fn byte(&mut self, rs: bool, byte: u8) -> &mut Self {
        let pause = self.pause;
        self.strobe(rs, byte)
            .wait(700)
            .strobe(rs, byte << 4)
            .wait(pause)
    }

    pub fn send(&mut self, instructions: &[u8]) -> &mut Self {
        instructions
            .iter()
            .fold(self, |host, &byte| host.byte(false, byte))
    }

    pub fn write(&mut self, data: &[u8]) -> &mut Self {
        data.iter().fold(self, |host, &byte| host.byte(true, byte))
    }

    /// Figure 24 of the datasheet, then display on.
    pub fn start(&mut self) -> &mut Self {
        self.nibble(3, 4_100 * US)
            .nibble(3, 100 * US)
            .nibble(3, 53 * US)
            .nibble(2, 53 * US);
        self.send(&[0x28, 0x08, 0x01, 0x06, 0x0C])
    }

    /// The rows, without trailing spaces.
    pub fn rows(&self) -> Vec<String> {
        self.sim
            .screen()
            .text()
            .iter()
            .map(|row| row.trim_end().to_owned())
            .collect()
    }

    pub fn rules(&mut self) -> Vec<Rule> {
        rules(&mut self.sim)
    }
}
