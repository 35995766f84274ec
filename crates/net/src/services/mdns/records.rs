//! The records that the board publishes: its address, and its web page by DNS-SD (RFC 6763).

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::Ipv4Addr;

use crate::dns::{
    self, A, ANY, CLASS_IN, NSEC, PTR, Question, SRV, Section, TXT, Writer, encode_name,
};

/// The unicast-response bit of a question's class, and the cache-flush bit of a record's.
pub const CLASS_TOP_BIT: u16 = 0x8000;
/// In seconds. RFC 6762 advises this for records that hold a host's name or address. The others
/// have it too, so that a board that loses power soon leaves the lists of services.
pub const TTL: u32 = 120;
/// For a legacy resolver, which never learns of changes (section 6.7).
const LEGACY_TTL: u32 = 10;

const SERVICE_TYPE: &str = "_http._tcp.local";
const SERVICE_TYPES: &str = "_services._dns-sd._udp.local";
/// `lcdctl find` recognises a board by the second string.
const TXT_STRINGS: [&str; 3] = [
    "path=/",
    "product=barelcd",
    concat!("version=", env!("CARGO_PKG_VERSION")),
];
/// The priority, the weight and the port.
const SRV_PREFIX: [u8; 6] = [0, 0, 0, 0, 0, 80];
/// An NSEC bitmap of one byte that lists type A. Without it, some resolvers wait 5 s for AAAA.
const ONLY_TYPE_A: [u8; 3] = [0, 1, 0x40];

/// A set of records, with one bit for each in the order of [`Zone::new`].
pub type RecordSet = u8;
const ADDRESS: RecordSet = 1 << 0;
const NO_OTHER_TYPES: RecordSet = 1 << 1;
const INSTANCE_PTR: RecordSet = 1 << 2;
const INSTANCE_SRV: RecordSet = 1 << 3;
const INSTANCE_TXT: RecordSet = 1 << 4;
pub const ANNOUNCED: RecordSet = ADDRESS | INSTANCE_PTR | INSTANCE_SRV | INSTANCE_TXT;

pub struct Zone {
    host_name: String,
    instance_name: String,
    address: Ipv4Addr,
    records: [OwnRecord; 6],
}

struct OwnRecord {
    name: String,
    kind: u16,
    data: Vec<u8>,
}

impl Zone {
    pub fn new(label: &str, address: Ipv4Addr) -> Self {
        let (host_name, instance_name) =
            (format!("{label}.local"), format!("{label}.{SERVICE_TYPE}"));
        let record = |name: &str, kind, data| OwnRecord {
            name: name.into(),
            kind,
            data,
        };
        let encoded_host = encode_name(&host_name);
        let txt_data = (TXT_STRINGS.iter())
            .flat_map(|text| [text.len() as u8].into_iter().chain(text.bytes()));
        let records = [
            record(&host_name, A, address.octets().into()),
            record(&host_name, NSEC, [&encoded_host[..], &ONLY_TYPE_A].concat()),
            record(SERVICE_TYPE, PTR, encode_name(&instance_name)),
            record(
                &instance_name,
                SRV,
                [&SRV_PREFIX[..], &encoded_host].concat(),
            ),
            record(&instance_name, TXT, txt_data.collect()),
            record(SERVICE_TYPES, PTR, encode_name(SERVICE_TYPE)),
        ];
        Self {
            host_name,
            instance_name,
            address,
            records,
        }
    }

    fn select(&self, is_selected: impl Fn(&OwnRecord) -> bool) -> RecordSet {
        (self.records.iter().rev()).fold(0, |set, record| set << 1 | u8::from(is_selected(record)))
    }

    /// The records that answer `question`.
    pub fn answers(&self, question: &Question) -> RecordSet {
        let Question { name, kind, class } = question;
        if !matches!(class & !CLASS_TOP_BIT, CLASS_IN | ANY) {
            0
        } else if *name == self.host_name {
            // The NSEC record that goes with it is the answer for every other type.
            ADDRESS
        } else {
            self.select(|record| record.name == *name && (*kind == ANY || record.kind == *kind))
        }
    }

    /// Our record that equals `known`, if that has at least half of its TTL left (section 7.1).
    pub fn known_answer(&self, known: &dns::Record<'_>) -> RecordSet {
        let target = known.target().map(|name| encode_name(&name));
        self.select(|record| {
            let is_equal = target.as_ref().map_or(record.data == known.data, |name| {
                record.data.ends_with(name)
            });
            (&record.name, record.kind) == (&known.name, known.kind)
                && is_equal
                && known.ttl >= TTL / 2
        })
    }

    /// Whether `record` gives one of our unique names to another device.
    pub fn conflicts_with(&self, record: &dns::Record<'_>) -> bool {
        match record.kind {
            _ if record.ttl == 0 => false,
            A => record.name == self.host_name && record.address() != Some(self.address),
            SRV => {
                record.name == self.instance_name
                    && record.target().as_ref() != Some(&self.host_name)
            }
            _ => false,
        }
    }

    pub fn probe(&self) -> Vec<u8> {
        let mut writer = Writer::new(0, 0);
        for name in [&self.host_name, &self.instance_name] {
            writer.entry(Section::Question, name, ANY, CLASS_IN | CLASS_TOP_BIT);
        }
        self.write(
            &mut writer,
            Section::Authority,
            ADDRESS | INSTANCE_SRV | INSTANCE_TXT,
            CLASS_IN,
            TTL,
        );
        writer.0
    }

    pub fn response(&self, answers: RecordSet) -> Vec<u8> {
        let (mut writer, class) = (
            Writer::new(0, dns::RESPONSE | dns::AUTHORITATIVE),
            CLASS_IN | CLASS_TOP_BIT,
        );
        self.write(&mut writer, Section::Answer, answers, class, TTL);
        self.write(
            &mut writer,
            Section::Additional,
            additionals(answers),
            class,
            TTL,
        );
        writer.0
    }

    /// The response for an ordinary DNS client, such as `dig`. It repeats the id and the question.
    pub fn legacy_response(&self, id: u16, question: &Question) -> Vec<u8> {
        let mut answers = self.answers(question);
        if !matches!(question.kind, A | ANY) {
            answers &= !ADDRESS;
        }
        let mut writer = Writer::new(id, dns::RESPONSE | dns::AUTHORITATIVE);
        writer.entry(Section::Question, &question.name, question.kind, CLASS_IN);
        self.write(&mut writer, Section::Answer, answers, CLASS_IN, LEGACY_TTL);
        let additionals = additionals(answers) & !NO_OTHER_TYPES;
        self.write(
            &mut writer,
            Section::Additional,
            additionals,
            CLASS_IN,
            LEGACY_TTL,
        );
        writer.0
    }

    fn write(&self, writer: &mut Writer, section: Section, set: RecordSet, class: u16, ttl: u32) {
        for (index, OwnRecord { name, kind, data }) in self.records.iter().enumerate() {
            if set & 1 << index != 0 {
                // Other devices have PTR records of the same name, which must not be flushed.
                writer.entry(
                    section,
                    name,
                    *kind,
                    if *kind == PTR { CLASS_IN } else { class },
                );
                writer.data(ttl, data);
            }
        }
    }
}

/// The records that a client would ask for next (RFC 6763, section 12).
fn additionals(answers: RecordSet) -> RecordSet {
    let mut set = answers;
    for (record, related) in [
        (INSTANCE_PTR, INSTANCE_SRV | INSTANCE_TXT),
        (INSTANCE_SRV, ADDRESS),
        (ADDRESS, NO_OTHER_TYPES),
    ] {
        if set & record != 0 {
            set |= related;
        }
    }
    set & !answers
}
