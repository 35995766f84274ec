//! The DNS message format (RFC 1035, section 4), for the resolver, mDNS and DHCP's search list.
//!
//! A name is held as lower-case text with dots, so names compare without case.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, SocketAddrV4};

pub const MDNS_GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(224, 0, 0, 251), 5353);

// Header flags.
pub const RESPONSE: u16 = 0x8000;
pub const OPCODE: u16 = 0x7800;
pub const AUTHORITATIVE: u16 = 0x0400;
pub const RECURSION_DESIRED: u16 = 0x0100;
pub const RCODE: u16 = 0x000F;

// Record types.
pub const A: u16 = 1;
pub const CNAME: u16 = 5;
pub const PTR: u16 = 12;
pub const TXT: u16 = 16;
pub const SRV: u16 = 33;
pub const NSEC: u16 = 47;
pub const ANY: u16 = 255;
pub const CLASS_IN: u16 = 1;

pub const MAX_LABEL: usize = 63;
const MAX_NAME: usize = 253;
/// A name with more compression pointers is taken for a loop.
const MAX_POINTERS: usize = 16;
/// Entries after this many in one section are skipped, which bounds the memory of a message.
const MAX_ENTRIES: usize = 32;
const POINTER: u8 = 0xC0;

pub struct Message<'a> {
    pub id: u16,
    pub flags: u16,
    pub questions: Vec<Question>,
    pub answers: Vec<Record<'a>>,
    pub authorities: Vec<Record<'a>>,
    pub additionals: Vec<Record<'a>>,
}

pub struct Question {
    pub name: String,
    pub kind: u16,
    pub class: u16,
}

pub struct Record<'a> {
    pub name: String,
    pub kind: u16,
    pub ttl: u32,
    pub data: &'a [u8],
    /// Positioned at `data`, where a name may point into the rest of the message.
    reader: Reader<'a>,
}

impl<'a> Message<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let reader = &mut Reader::new(bytes);
        let [id, flags, questions, answers, authorities, additionals] =
            [(); 6].map(|()| reader.u16());
        Some(Self {
            id: id?,
            flags: flags?,
            questions: reader.section(questions?, Reader::question)?,
            answers: reader.section(answers?, Reader::record)?,
            authorities: reader.section(authorities?, Reader::record)?,
            additionals: reader.section(additionals?, Reader::record)?,
        })
    }
}

impl Record<'_> {
    /// The address in an A record.
    pub fn address(&self) -> Option<Ipv4Addr> {
        let octets: [u8; 4] = self.data.try_into().ok()?;
        (self.kind == A).then_some(octets.into())
    }

    /// The name that a CNAME, PTR or SRV record points to.
    pub fn target(&self) -> Option<String> {
        let mut reader = self.reader;
        match self.kind {
            CNAME | PTR => {}
            // The priority, the weight and the port come first.
            SRV => _ = reader.bytes(6)?,
            _ => return None,
        }
        reader.name()
    }
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    message: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(message: &'a [u8]) -> Self {
        Self { message, offset: 0 }
    }

    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.offset += count;
        self.message.get(self.offset - count..self.offset)
    }

    fn u16(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes(self.bytes(2)?.try_into().ok()?))
    }

    /// Reads a name. Within a label, a dot or a byte that is not printable ASCII becomes `?`.
    pub fn name(&mut self) -> Option<String> {
        let (mut name, mut cursor, mut pointers) = (String::new(), *self, 0);
        loop {
            let length = cursor.bytes(1)?[0];
            let operand = cursor.bytes(if length >= POINTER { 1 } else { length.into() })?;
            if pointers == 0 {
                *self = cursor;
            }
            match length {
                0 => return Some(name),
                POINTER.. if pointers < MAX_POINTERS => {
                    pointers += 1;
                    cursor.offset = u16::from_be_bytes([length & !POINTER, operand[0]]).into();
                }
                1..64 if name.len() + operand.len() < MAX_NAME => {
                    name.extend((!name.is_empty()).then_some('.'));
                    name.extend(operand.iter().map(|&byte| match byte {
                        b' '..=b'~' if byte != b'.' => char::from(byte.to_ascii_lowercase()),
                        _ => '?',
                    }));
                }
                _ => return None,
            }
        }
    }

    fn question(&mut self) -> Option<Question> {
        let (name, kind, class) = (self.name()?, self.u16()?, self.u16()?);
        Some(Question { name, kind, class })
    }

    fn record(&mut self) -> Option<Record<'a>> {
        let Question { name, kind, .. } = self.question()?;
        let ttl = u32::from_be_bytes(self.bytes(4)?.try_into().ok()?);
        let length = self.u16()?;
        let reader = *self;
        let data = self.bytes(length.into())?;
        Some(Record {
            name,
            kind,
            ttl,
            data,
            reader,
        })
    }

    fn section<T>(&mut self, count: u16, read: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut entries = Vec::new();
        for _ in 0..count {
            let entry = read(self)?;
            if entries.len() < MAX_ENTRIES {
                entries.push(entry);
            }
        }
        Some(entries)
    }
}

pub fn is_valid_name(name: &str) -> bool {
    name.len() <= MAX_NAME && (name.split('.')).all(|label| (1..=MAX_LABEL).contains(&label.len()))
}

/// The wire form of a valid name, without compression.
pub fn encode_name(name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for label in name.split('.').chain([""]) {
        bytes.push(label.len() as u8);
        bytes.extend_from_slice(label.as_bytes());
    }
    bytes
}

/// The sections of a message. Each value is the offset of that section's count in the header.
#[derive(Clone, Copy)]
pub enum Section {
    Question = 4,
    Answer = 6,
    Authority = 8,
    Additional = 10,
}

/// A message under construction. Add entries in the order of their sections.
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn new(id: u16, flags: u16) -> Self {
        Self([id, flags, 0, 0, 0, 0].map(u16::to_be_bytes).concat())
    }

    /// Adds a question, or the part of a record that has the same form.
    pub fn entry(&mut self, section: Section, name: &str, kind: u16, class: u16) {
        self.0[section as usize + 1] += 1;
        self.0.extend(encode_name(name));
        self.0
            .extend([kind, class].map(u16::to_be_bytes).as_flattened());
    }

    /// Completes the last entry as a record.
    pub fn data(&mut self, ttl: u32, data: &[u8]) {
        self.0.extend(ttl.to_be_bytes());
        self.0.extend((data.len() as u16).to_be_bytes());
        self.0.extend(data);
    }
}
