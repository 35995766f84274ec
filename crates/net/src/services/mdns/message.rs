//! DNS messages (RFC 1035, section 4), as far as they concern one name under `local`.

use alloc::vec::Vec;
use core::net::Ipv4Addr;

/// In seconds, as RFC 6762 advises for a host's name.
pub(super) const TTL: u32 = 120;
/// For a legacy resolver, which never learns of changes (section 6.7).
const LEGACY_TTL: u32 = 10;

const RESPONSE: u16 = 0x8000;
const AUTHORITATIVE: u16 = 0x0400;
const OPCODE_AND_ERROR: u16 = 0x780F;
const A: u16 = 1;
const NSEC: u16 = 47;
const ANY: u16 = 255;
const CLASS_IN: u16 = 1;
/// The unicast-response bit of a question's class, and the cache-flush bit of a record's.
const TOP_BIT: u16 = 0x8000;
const POINTER: u8 = 0xC0;
/// Each of our two labels, and the end, may stand behind a pointer. More would be a loop.
const MAX_POINTERS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Question {
    kind: u16,
    pub wants_unicast: bool,
}

/// What a message says about our name.
#[derive(Default)]
pub(super) struct Summary {
    pub id: u16,
    pub is_response: bool,
    pub question: Option<Question>,
    /// Whether the querier has our address, with at least half of its TTL left.
    pub knows_answer: bool,
    /// Whether the querier wants the name for itself.
    pub is_probe: bool,
    /// The highest address that is claimed for the name, other than ours.
    pub other_address: Option<Ipv4Addr>,
}

impl Summary {
    pub fn parse(message: &[u8], name: &str, address: Ipv4Addr) -> Option<Self> {
        let mut reader = Reader { message, at: 0 };
        let (id, flags) = (reader.number()?, reader.number()?);
        let [questions, answers, authorities, others] = [(); 4].map(|()| reader.number());
        (flags & OPCODE_AND_ERROR == 0).then_some(())?;
        let mut summary = Self {
            id,
            is_response: flags & RESPONSE != 0,
            ..Self::default()
        };
        let mut asks_for_more = false;
        for _ in 0..questions? {
            let (is_ours, kind, class) = (reader.name(name)?, reader.number()?, reader.number()?);
            if is_ours && matches!(class & !TOP_BIT, CLASS_IN | ANY) {
                let wants_unicast = class & TOP_BIT != 0;
                summary.question = Some(Question {
                    kind,
                    wants_unicast,
                });
                asks_for_more |= kind != A;
            }
        }
        let answers = usize::from(answers?);
        for index in 0..answers + usize::from(authorities?) + usize::from(others?) {
            let (is_ours, kind, _class) = (reader.name(name)?, reader.number()?, reader.number()?);
            let ttl = u32::from_be_bytes(reader.bytes(4)?.try_into().ok()?);
            let length = reader.number()?;
            let data = <[u8; 4]>::try_from(reader.bytes(length.into())?).map(Ipv4Addr::from);
            let is_known_answer = !summary.is_response && index < answers;
            match data {
                _ if !is_ours => {}
                Ok(known) if kind == A && known == address => {
                    summary.knows_answer |= is_known_answer && ttl >= TTL / 2 && !asks_for_more;
                }
                _ if is_known_answer || ttl == 0 => {}
                data => {
                    summary.is_probe = !summary.is_response;
                    summary.other_address =
                        summary.other_address.max(data.ok().filter(|_| kind == A));
                }
            }
        }
        Some(summary)
    }
}

struct Reader<'a> {
    message: &'a [u8],
    at: usize,
}

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.at += count;
        self.message.get(self.at - count..self.at)
    }

    fn number(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes(self.bytes(2)?.try_into().ok()?))
    }

    /// Skips a name, and returns whether it is `label.local`.
    fn name(&mut self, label: &str) -> Option<bool> {
        let is_ours = Reader { ..*self }.has_labels([label, "local", ""]);
        loop {
            match self.bytes(1)?[0] {
                0 => break,
                POINTER.. => return self.bytes(1).and(is_ours),
                length => _ = self.bytes(length.into())?,
            }
        }
        is_ours
    }

    fn has_labels(mut self, labels: [&str; 3]) -> Option<bool> {
        let mut pointers = 0..MAX_POINTERS;
        for label in labels {
            while *self.message.get(self.at)? >= POINTER {
                pointers.next()?;
                self.at = usize::from(self.number()? & 0x3FFF);
            }
            let length = self.bytes(1)?[0];
            if !self
                .bytes(length.into())?
                .eq_ignore_ascii_case(label.as_bytes())
            {
                return Some(false);
            }
        }
        Some(true)
    }
}

struct Writer<'a> {
    message: Vec<u8>,
    label: &'a str,
}

impl<'a> Writer<'a> {
    /// `counts` are of questions, answers, authorities and additions.
    fn new(label: &'a str, id: u16, flags: u16, counts: [u16; 4]) -> Self {
        let message = Vec::new();
        let mut writer = Self { message, label };
        writer.numbers(&[id, flags]);
        writer.numbers(&counts);
        writer
    }

    fn numbers(&mut self, numbers: &[u16]) {
        for number in numbers {
            self.message.extend_from_slice(&number.to_be_bytes());
        }
    }

    fn name(&mut self) {
        self.message.push(self.label.len() as u8);
        self.message.extend_from_slice(self.label.as_bytes());
        self.message.extend_from_slice(b"\x05local\0");
    }

    fn question(&mut self, kind: u16, class: u16) {
        self.name();
        self.numbers(&[kind, class]);
    }

    fn record(&mut self, kind: u16, class: u16, ttl: u32, data: &[u8]) {
        self.question(kind, class);
        self.numbers(&[(ttl >> 16) as u16, ttl as u16, data.len() as u16]);
        self.message.extend_from_slice(data);
    }
}

pub(super) fn probe(label: &str, address: Ipv4Addr) -> Vec<u8> {
    let mut writer = Writer::new(label, 0, 0, [1, 0, 1, 0]);
    writer.question(ANY, CLASS_IN | TOP_BIT);
    writer.record(A, CLASS_IN, TTL, &address.octets());
    writer.message
}

/// The address, and that the name has no other record: else some resolvers wait 5 s for IPv6's.
pub(super) fn answer(label: &str, address: Ipv4Addr) -> Vec<u8> {
    // A pointer to the first name, and a bitmap of one byte that lists type A.
    const ONLY_A: [u8; 5] = [POINTER, 12, 0, 1, 0x40];
    let mut writer = Writer::new(label, 0, RESPONSE | AUTHORITATIVE, [0, 1, 0, 1]);
    writer.record(A, CLASS_IN | TOP_BIT, TTL, &address.octets());
    writer.record(NSEC, CLASS_IN | TOP_BIT, TTL, &ONLY_A);
    writer.message
}

/// For an ordinary DNS client, such as `dig`.
pub(super) fn legacy_answer(
    label: &str,
    address: Ipv4Addr,
    id: u16,
    question: Question,
) -> Vec<u8> {
    let has_answer = matches!(question.kind, A | ANY);
    let counts = [1, has_answer.into(), 0, 0];
    let mut writer = Writer::new(label, id, RESPONSE | AUTHORITATIVE, counts);
    writer.question(question.kind, CLASS_IN);
    if has_answer {
        writer.record(A, CLASS_IN, LEGACY_TTL, &address.octets());
    }
    writer.message
}
