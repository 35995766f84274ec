//! The model of an SD card: the state machine of the Physical Layer Specification, section 4.8.

use crate::BlockWrite;

const MILLISECOND: u64 = 1_000_000;
const RELATIVE_ADDRESS: u32 = 0xB368;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CardKind {
    /// Ignores CMD8, and is addressed in bytes.
    Version1,
    /// Addressed in bytes.
    StandardCapacity,
    /// Addressed in blocks.
    HighCapacity,
}

/// A way in which the card fails at a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The card stops responding.
    PowerCut,
    /// It reports success and stores nothing, as a worn-out card does.
    SilentlyDropped,
    /// It rejects the data's CRC.
    DataCrc,
    /// It stores nothing, and reports an error in its next status.
    ProgrammingError,
    /// It holds DAT0 low for ever.
    StuckBusy,
}

pub struct Options {
    pub kind: CardKind,
    pub is_present: bool,
    pub is_write_protected: bool,
    pub power_up_nanos: u64,
    pub programming_nanos: u64,
    /// A fault, and the number of blocks that are programmed before it.
    pub fault: Option<(usize, Fault)>,
    /// A block whose reads have a wrong CRC.
    pub unreadable_block: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Idle = 0,
    Ready = 1,
    Identification = 2,
    Standby = 3,
    Transfer = 4,
    Receiving = 6,
    Programming = 7,
}

pub enum Response {
    /// The command has none.
    Absent,
    /// The card ignores the command.
    Timeout,
    /// 48 bits with an index and a CRC.
    Short(u32),
    /// 48 bits with neither.
    Ocr(u32),
    Long(u128),
    /// A status, and a block or `None` for a wrong CRC.
    Read(u32, Option<Vec<u8>>),
    Write(u32),
}

pub struct Card {
    pub options: Options,
    pub image: Vec<u8>,
    pub writes: Vec<BlockWrite>,
    pub busy_until: u64,
    state: State,
    is_application_command: bool,
    has_seen_cmd8: bool,
    power_up_started: Option<u64>,
    block_length: u32,
    write_block: u32,
    /// Error bits that the next status reports.
    errors: u32,
}

impl Card {
    /// The card starts selected, as the boot firmware leaves it.
    pub fn new(image: Vec<u8>) -> Self {
        assert!(image.len().is_multiple_of(512 << 10) && !image.is_empty());
        Self {
            options: Options {
                kind: CardKind::HighCapacity,
                is_present: true,
                is_write_protected: false,
                power_up_nanos: 30 * MILLISECOND,
                programming_nanos: MILLISECOND / 2,
                fault: None,
                unreadable_block: None,
            },
            image,
            writes: Vec::new(),
            busy_until: 0,
            state: State::Transfer,
            is_application_command: false,
            has_seen_cmd8: false,
            power_up_started: None,
            block_length: 0,
            write_block: 0,
            errors: 0,
        }
    }

    fn fault(&self) -> Option<Fault> {
        let (count, fault) = self.options.fault?;
        (self.writes.len() >= count).then_some(fault)
    }

    pub fn command(&mut self, now: u64, hertz: u64, index: u32, argument: u32) -> Response {
        if !self.options.is_present || self.fault() == Some(Fault::PowerCut) {
            return if index == 0 {
                Response::Absent
            } else {
                Response::Timeout
            };
        }
        // The card stays in this state for a moment after it releases DAT0.
        if self.state == State::Programming && now > self.busy_until.saturating_add(20_000) {
            self.state = State::Transfer;
        }
        let is_identifying = index == 0 || (self.state as u8) < State::Standby as u8;
        let allowed_hertz = if is_identifying {
            200_000..=400_000
        } else {
            1..=25_000_000
        };
        assert!(allowed_hertz.contains(&hertz), "CMD{index} at {hertz} Hz");
        let is_application = std::mem::take(&mut self.is_application_command);
        let is_addressed = argument >> 16 == RELATIVE_ADDRESS;
        let is_high_capacity = self.options.kind == CardKind::HighCapacity;
        match (index, self.state) {
            (0, _) => {
                assert!(
                    now >= self.busy_until,
                    "CMD0 while the card programs a block"
                );
                (self.state, self.power_up_started, self.errors) = (State::Idle, None, 0);
                self.has_seen_cmd8 = false;
                // A 2 GB card can start with longer blocks.
                self.block_length = if is_high_capacity { 512 } else { 1024 };
                Response::Absent
            }
            (8, State::Idle) if self.options.kind == CardKind::Version1 => {
                // ILLEGAL_COMMAND, which the next status reports.
                self.errors |= 1 << 22;
                Response::Timeout
            }
            (8, State::Idle) => {
                assert_eq!(argument >> 8, 1, "CMD8 must offer 2.7 to 3.6 V");
                self.has_seen_cmd8 = true;
                Response::Short(argument)
            }
            (55, State::Idle) if argument == 0 => {
                self.is_application_command = true;
                Response::Short(self.status() | 1 << 5)
            }
            (41, State::Idle) if is_application => {
                let supports_high_capacity = argument >> 30 & 1 == 1;
                assert!(argument & 0x00FF_8000 != 0, "ACMD41 names no voltage");
                assert_eq!(argument >> 24 & 1, 0, "ACMD41 asks for 1.8 V");
                assert_eq!(
                    supports_high_capacity, self.has_seen_cmd8,
                    "HCS must follow CMD8"
                );
                if now - *self.power_up_started.get_or_insert(now) < self.options.power_up_nanos {
                    return Response::Ocr(0x00FF_8000);
                }
                self.state = State::Ready;
                Response::Ocr(0x80FF_8000 | u32::from(is_high_capacity) << 30)
            }
            (2, State::Ready) => {
                self.state = State::Identification;
                Response::Long(0x0353_4453_4331_3647_8012_3456_7801_4301)
            }
            (3, State::Identification) => {
                self.state = State::Standby;
                Response::Short(RELATIVE_ADDRESS << 16 | 0x0500)
            }
            (9, State::Standby) if is_addressed => Response::Long(self.csd()),
            (7, State::Standby) if is_addressed => {
                let status = self.status();
                self.state = State::Transfer;
                Response::Short(status)
            }
            (13, State::Transfer | State::Programming) if is_addressed => {
                Response::Short(self.status())
            }
            (16, State::Transfer) => {
                self.block_length = argument;
                Response::Short(self.status())
            }
            (17, State::Transfer) => {
                let number = self.block_number(argument);
                let data = self.image[512 * number as usize..][..512].to_vec();
                let is_readable = self.options.unreadable_block != Some(number);
                Response::Read(self.status(), is_readable.then_some(data))
            }
            (24, State::Transfer) => {
                assert!(
                    !self.options.is_write_protected,
                    "a write to a protected card"
                );
                self.write_block = self.block_number(argument);
                let status = self.status();
                self.state = State::Receiving;
                Response::Write(status)
            }
            (_, state) => panic!("CMD{index}({argument:#X}) is illegal in state {state:?}"),
        }
    }

    /// Takes the data of CMD24. Returns whether its CRC was accepted.
    pub fn receive(&mut self, now: u64, data: &[u8]) -> bool {
        assert_eq!(self.state, State::Receiving);
        (self.state, self.busy_until) = (State::Programming, now + self.options.programming_nanos);
        match self.fault() {
            Some(Fault::DataCrc) => return false,
            Some(Fault::ProgrammingError) => self.errors |= 1 << 19,
            Some(Fault::StuckBusy) => self.busy_until = u64::MAX,
            Some(Fault::SilentlyDropped | Fault::PowerCut) => {}
            None => {
                self.image[512 * self.write_block as usize..][..512].copy_from_slice(data);
                self.writes
                    .push((self.write_block, data.try_into().unwrap()));
            }
        }
        true
    }

    fn block_number(&self, address: u32) -> u32 {
        assert_eq!(self.block_length, 512, "the block length was not set");
        let number = match self.options.kind {
            CardKind::HighCapacity => address,
            _ if address.is_multiple_of(512) => address / 512,
            _ => panic!("the byte address {address} is not at the start of a block"),
        };
        assert!(
            (number as usize) < self.image.len() / 512,
            "block {number} is beyond the card"
        );
        number
    }

    fn status(&mut self) -> u32 {
        let is_ready = self.state != State::Programming;
        std::mem::take(&mut self.errors) | (self.state as u32) << 9 | u32::from(is_ready) << 8
    }

    fn csd(&self) -> u128 {
        let half_megabytes = (self.image.len() >> 19) as u128;
        let capacity = match self.options.kind {
            CardKind::HighCapacity => 1 << 126 | 9 << 80 | (half_megabytes - 1) << 48,
            // Blocks of 1024 bytes, and a multiplier of 512.
            _ => 10 << 80 | (half_megabytes - 1) << 62 | 7 << 47,
        };
        capacity | 0x0E_0032_5B50 << 80 | u128::from(self.options.is_write_protected) << 12 | 0xFF
    }
}
