//! The registers of an MCP23008 or an MCP23017, from section 3 of the MCP23017's datasheet.
//!
//! Each port has eleven. An MCP23017 interleaves its two ports' until IOCON.BANK puts port B's at
//! 0x10. The interrupt logic is left out.

const IODIR: usize = 0;
const IPOL: usize = 1;
const IOCON: usize = 5;
const GPPU: usize = 6;
const GPIO: usize = 9;
const OLAT: usize = 10;
const PER_PORT: usize = 11;

const BANK: u8 = 1 << 7;
const SEQOP: u8 = 1 << 5;

#[derive(Clone, Debug)]
pub(super) struct Mcp {
    ports: usize,
    registers: [[u8; PER_PORT]; 2],
    pointer: u8,
    /// A capture that begins mid-stream has yet to show which way the registers lie.
    bank_is_guessed: bool,
}

impl Mcp {
    /// As after power-on, or else with `outputs` driven and the pointer standing still.
    ///
    /// The second state is assumed when a capture starts after initialisation.
    pub fn new(ports: usize, outputs: Option<u16>) -> Self {
        let mut mcp = Self {
            ports,
            registers: [[0; PER_PORT]; 2],
            pointer: 0,
            bank_is_guessed: outputs.is_some(),
        };
        match outputs {
            None => mcp.reset(),
            Some(outputs) => {
                for (port, latch) in mcp.registers.iter_mut().zip(outputs.to_le_bytes()) {
                    (port[OLAT], port[IOCON]) = (latch, BANK | SEQOP);
                }
            }
        }
        mcp
    }

    pub fn reset(&mut self) {
        self.registers = [[0; PER_PORT]; 2];
        self.registers
            .iter_mut()
            .for_each(|port| port[IODIR] = u8::MAX);
        self.pointer = 0;
    }

    pub fn drive(&self, pin: u8) -> Option<bool> {
        let port = self.registers[..self.ports].get(usize::from(pin / 8))?;
        let bit = |register: usize| port[register] >> (pin % 8) & 1 == 1;
        (!bit(IODIR)).then(|| bit(OLAT))
    }

    pub fn point_at(&mut self, address: u8) {
        // These are the ports and their latches while they are interleaved.
        if std::mem::take(&mut self.bank_is_guessed) && (0x12..=0x15).contains(&address) {
            self.registers.iter_mut().for_each(|port| port[IOCON] = 0);
        }
        self.pointer = address;
    }

    pub fn write(&mut self, byte: u8) {
        match self.take_register() {
            Some((_, IOCON)) => self
                .registers
                .iter_mut()
                .for_each(|port| port[IOCON] = byte),
            Some((port, GPIO)) => self.registers[port][OLAT] = byte,
            Some((port, register)) => self.registers[port][register] = byte,
            None => {}
        }
    }

    /// An input without its pull-up reads low, which is what would pass for a press.
    pub fn read(&mut self, grounded: u16) -> u8 {
        let Some((number, register)) = self.take_register() else {
            return 0;
        };
        let port = self.registers[number];
        let inputs = (port[GPPU] & !grounded.to_le_bytes()[number]) ^ port[IPOL];
        match register {
            GPIO => inputs & port[IODIR] | port[OLAT] & !port[IODIR],
            _ => port[register],
        }
    }

    /// The port and the register at the pointer, which then moves on.
    fn take_register(&mut self) -> Option<(usize, usize)> {
        let (at, modes) = (self.pointer, self.registers[0][IOCON]);
        let is_interleaved = self.ports == 2 && modes & BANK == 0;
        self.pointer = match (modes & SEQOP != 0, is_interleaved, at) {
            (true, true, _) => at ^ 1,
            (true, false, _) => at,
            (false, true, 0x15) | (false, false, 0x1A) => 0,
            (false, false, 0x0A) => 0x10 * (self.ports as u8 - 1),
            (false, ..) => at.wrapping_add(1),
        };
        let at = usize::from(at);
        let (port, register) = if is_interleaved {
            (at % 2, at / 2)
        } else {
            (at / 0x10, at % 0x10)
        };
        (port < self.ports && register < PER_PORT).then_some((port, register))
    }
}
