//! The packets of MQTT 3.1.1 that a client needs at QoS 0. Section numbers refer to that standard.
//!
//! The existing `no_std` codecs must hold a whole packet to read it, so none can skip a
//! large one. The tests check this one against `mqttbytes`, and against Mosquitto.

use alloc::string::String;
use alloc::vec::Vec;

use crate::{Config, Password};

/// The most bytes in a payload on one of the display's own topics.
pub const MAX_PAYLOAD: usize = 2048;
/// The most bytes in a payload on a followed topic. Zigbee2MQTT's JSON can be several KiB.
pub(crate) const MAX_FOLLOWED_PAYLOAD: usize = 16 * 1024;
/// Room for the longest topic beside that payload.
const MAX_BUFFERED: usize = MAX_FOLLOWED_PAYLOAD + 256;
/// The identifier of the SUBSCRIBE packet for the display's own topics.
pub(crate) const FIRST_PACKET_ID: u16 = 1;

const CONNECT: u8 = 0x10;
const CONNACK: u8 = 0x20;
const PUBLISH: u8 = 0x30;
const RETAIN: u8 = 0x01;
const PUBLISH_RETAINED: u8 = PUBLISH | RETAIN;
const SUBSCRIBE: u8 = 0x82;
const SUBACK: u8 = 0x90;
const UNSUBSCRIBE: u8 = 0xA2;
const UNSUBACK: u8 = 0xB0;
/// The code in a SUBACK for a subscription that was refused.
pub(crate) const FAILED_SUBSCRIPTION: u8 = 0x80;
const PINGREQ: u8 = 0xC0;
const PINGRESP: u8 = 0xD0;
/// The continuation bit of a variable-length integer (2.2.3).
const CONTINUATION: u8 = 0x80;
const MAX_HEADER: usize = 5;

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    /// With a clean session, so nothing is kept for us, and with a retained will (3.1).
    pub fn connect(&mut self, id: &str, keep_alive: u8, will: [&str; 2], config: &Config) {
        const CLEAN_WITH_RETAINED_WILL: u8 = 0x26;
        const USER: u8 = 0x80;
        const PASSWORD: u8 = 0x40;
        let mut body = Self::default();
        body.text("MQTT");
        body.0.extend([4, CLEAN_WITH_RETAINED_WILL, 0, keep_alive]);
        let flags = body.0.len() - 3;
        for text in [id, will[0], will[1]] {
            body.text(text);
        }
        let password = config.password.as_ref().map(Password::expose);
        for (flag, text) in [(USER, config.user.as_deref()), (PASSWORD, password)] {
            let Some(text) = text else { break };
            body.0[flags] |= flag;
            body.text(text);
        }
        self.packet(CONNECT, &body.0);
    }

    pub fn subscribe(&mut self, id: u16, filters: &[String]) {
        let mut body = Self(id.to_be_bytes().into());
        for filter in filters {
            body.text(filter);
            body.0.push(0);
        }
        self.packet(SUBSCRIBE, &body.0);
    }

    pub fn unsubscribe(&mut self, id: u16, filter: &str) {
        let mut body = Self(id.to_be_bytes().into());
        body.text(filter);
        self.packet(UNSUBSCRIBE, &body.0);
    }

    pub fn publish(&mut self, topic: &str, payload: &str, is_retained: bool) {
        let mut body = Self::default();
        body.text(topic);
        body.0.extend_from_slice(payload.as_bytes());
        self.packet(PUBLISH | u8::from(is_retained), &body.0);
    }

    pub fn ping(&mut self) {
        self.packet(PINGREQ, &[]);
    }

    fn text(&mut self, text: &str) {
        self.0.extend_from_slice(&(text.len() as u16).to_be_bytes());
        self.0.extend_from_slice(text.as_bytes());
    }

    fn packet(&mut self, kind: u8, body: &[u8]) {
        self.0.push(kind);
        let mut length = body.len();
        while length >= CONTINUATION.into() {
            self.0.push(length as u8 | CONTINUATION);
            length >>= 7;
        }
        self.0.push(length as u8);
        self.0.extend_from_slice(body);
    }
}

pub(crate) enum Packet<'a> {
    ConnAck { code: u8 },
    SubAck { id: u16, codes: &'a [u8] },
    UnsubAck,
    Publish(Message<'a>),
    PingResp,
}

pub(crate) struct Message<'a> {
    /// Truncated, if it is far longer than any of ours.
    pub topic: &'a [u8],
    /// `Err` holds the length of a payload over [`MAX_FOLLOWED_PAYLOAD`].
    pub payload: Result<&'a [u8], usize>,
    /// Whether it is a stored message, rather than one that was just published.
    pub is_retained: bool,
}

/// The bytes are not a packet that a broker may send.
pub(crate) struct Malformed;

/// Finds packets in a stream, however it is split, and keeps only the start of a long one.
#[derive(Default)]
pub(crate) struct Reader {
    kind: u8,
    header_length: usize,
    /// The length of the body.
    length: usize,
    /// The bytes of the body still to come, once the header is complete.
    missing: Option<usize>,
    body: Vec<u8>,
}

impl Reader {
    /// Takes `input` up to the end of a packet, or all of it.
    pub fn read(&mut self, input: &mut &[u8]) -> Result<Option<Packet<'_>>, Malformed> {
        let missing = loop {
            if let Some(missing) = self.missing {
                break missing;
            }
            let Some(&byte) = input.split_off_first() else {
                return Ok(None);
            };
            self.read_header(byte)?;
        };
        let (part, rest) = input.split_at(missing.min(input.len()));
        *input = rest;
        let kept = part.len().min(MAX_BUFFERED - self.body.len());
        self.body.extend_from_slice(&part[..kept]);
        self.missing = Some(missing - part.len()).filter(|&missing| missing > 0);
        if self.missing.is_some() {
            return Ok(None);
        }
        self.header_length = 0;
        self.packet().map(Some).ok_or(Malformed)
    }

    fn read_header(&mut self, byte: u8) -> Result<(), Malformed> {
        self.header_length += 1;
        if self.header_length == 1 {
            (self.kind, self.length) = (byte, 0);
            let is_known = matches!(
                byte,
                CONNACK | SUBACK | UNSUBACK | PINGRESP | PUBLISH | PUBLISH_RETAINED
            );
            return is_known.then_some(()).ok_or(Malformed);
        }
        self.length |= usize::from(byte & !CONTINUATION) << (7 * (self.header_length - 2));
        if byte & CONTINUATION == 0 {
            self.missing = Some(self.length);
            // Each packet gets an exact buffer, so that one large payload does not pin its memory.
            self.body = Vec::with_capacity(self.length.min(MAX_BUFFERED));
        } else if self.header_length == MAX_HEADER {
            return Err(Malformed);
        }
        Ok(())
    }

    fn packet(&self) -> Option<Packet<'_>> {
        Some(match (self.kind, &self.body[..]) {
            (CONNACK, &[_, code]) => Packet::ConnAck { code },
            (SUBACK, [high, low, codes @ ..]) => Packet::SubAck {
                id: u16::from_be_bytes([*high, *low]),
                codes,
            },
            (UNSUBACK, [_, _]) => Packet::UnsubAck,
            (PINGRESP, []) => Packet::PingResp,
            (PUBLISH | PUBLISH_RETAINED, [high, low, rest @ ..]) => {
                let topic_length = usize::from(u16::from_be_bytes([*high, *low]));
                let length = self.length.checked_sub(2 + topic_length)?;
                let (topic, payload) = rest.split_at(topic_length.min(rest.len()));
                let is_whole = length <= MAX_FOLLOWED_PAYLOAD && payload.len() == length;
                Packet::Publish(Message {
                    topic,
                    payload: is_whole.then_some(payload).ok_or(length),
                    is_retained: self.kind == PUBLISH_RETAINED,
                })
            }
            _ => return None,
        })
    }
}
