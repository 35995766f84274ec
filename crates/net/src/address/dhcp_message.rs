//! The DHCP message format (RFC 2131, section 2) and its options (RFC 2132).

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::net::Ipv4Addr;
use core::time::Duration;

use smoltcp::wire::{EthernetAddress, Ipv4Cidr};

use crate::dns;
use crate::frames::is_unicast;
use crate::host::{IpConfig, LeaseOptions};

// Message types.
pub const DISCOVER: u8 = 1;
pub const OFFER: u8 = 2;
pub const REQUEST: u8 = 3;
pub const DECLINE: u8 = 4;
pub const ACK: u8 = 5;
pub const NAK: u8 = 6;

// Option codes.
const PAD: u8 = 0;
const SUBNET_MASK: u8 = 1;
const ROUTERS: u8 = 3;
const DNS_SERVERS: u8 = 6;
const HOST_NAME: u8 = 12;
const DOMAIN_NAME: u8 = 15;
const NTP_SERVERS: u8 = 42;
const REQUESTED_ADDRESS: u8 = 50;
const LEASE_TIME: u8 = 51;
const OVERLOAD: u8 = 52;
const MESSAGE_TYPE: u8 = 53;
const SERVER_ID: u8 = 54;
const PARAMETER_LIST: u8 = 55;
const MAX_MESSAGE_SIZE: u8 = 57;
const RENEWAL_TIME: u8 = 58;
const REBINDING_TIME: u8 = 59;
const CLIENT_ID: u8 = 61;
const SEARCH_LIST: u8 = 119;
const END: u8 = 255;

const MAGIC_COOKIE: [u8; 4] = [99, 130, 83, 99];
const OPTIONS_OFFSET: usize = 240;
/// Relay agents may drop a shorter message (RFC 1542, section 2.1).
const MIN_MESSAGE: usize = 300;
/// For each of the lists of servers and of domains.
const MAX_LIST: usize = 4;
/// A shorter lease is treated as this long, so that renewals cannot flood the network.
const MIN_LEASE: Duration = Duration::from_secs(10);
const DEFAULT_LEASE: Duration = Duration::from_secs(120);
const DEFAULT_PREFIX: u8 = 24;

pub struct ClientMessage<'a> {
    pub kind: u8,
    pub transaction_id: u32,
    pub seconds_elapsed: u16,
    pub mac: EthernetAddress,
    pub host_name: &'a str,
    /// Unspecified unless a lease is being extended.
    pub client_address: Ipv4Addr,
    /// The offered address and its server, for the REQUEST that selects it or for a DECLINE.
    pub offer: Option<(Ipv4Addr, Ipv4Addr)>,
}

impl ClientMessage<'_> {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; OPTIONS_OFFSET];
        // A request, on Ethernet, with an address of six bytes.
        bytes[..3].copy_from_slice(&[1, 1, 6]);
        bytes[4..8].copy_from_slice(&self.transaction_id.to_be_bytes());
        bytes[8..10].copy_from_slice(&self.seconds_elapsed.to_be_bytes());
        bytes[12..16].copy_from_slice(&self.client_address.octets());
        bytes[28..34].copy_from_slice(&self.mac.0);
        bytes[236..].copy_from_slice(&MAGIC_COOKIE);
        let mut option = |code: u8, value: &[u8]| {
            bytes.extend([code, value.len() as u8].iter().chain(value));
        };
        option(MESSAGE_TYPE, &[self.kind]);
        option(CLIENT_ID, &[&[1], &self.mac.0[..]].concat());
        if let Some((address, server)) = self.offer {
            option(REQUESTED_ADDRESS, &address.octets());
            option(SERVER_ID, &server.octets());
        }
        if self.kind != DECLINE {
            option(HOST_NAME, self.host_name.as_bytes());
            option(MAX_MESSAGE_SIZE, &1472_u16.to_be_bytes());
            option(
                PARAMETER_LIST,
                &[
                    SUBNET_MASK,
                    ROUTERS,
                    DNS_SERVERS,
                    DOMAIN_NAME,
                    NTP_SERVERS,
                    SEARCH_LIST,
                ],
            );
        }
        bytes.push(END);
        bytes.resize(bytes.len().max(MIN_MESSAGE), PAD);
        bytes
    }
}

pub struct ServerMessage<'a> {
    pub kind: u8,
    pub transaction_id: u32,
    pub your_address: Ipv4Addr,
    options: Vec<(u8, &'a [u8])>,
}

/// The times of a lease, counted from its start.
pub struct LeaseTimes {
    pub renew: Duration,
    pub rebind: Duration,
    pub expire: Duration,
}

impl<'a> ServerMessage<'a> {
    /// Returns `None` unless it is a valid reply to the client with this MAC address.
    pub fn parse(bytes: &'a [u8], mac: EthernetAddress) -> Option<Self> {
        let (header, options) = bytes.split_at_checked(OPTIONS_OFFSET)?;
        (header[0] == 2 && header[28..34] == mac.0 && header[236..] == MAGIC_COOKIE)
            .then_some(())?;
        let word = |offset: usize| {
            header[offset..]
                .first_chunk()
                .copied()
                .map(u32::from_be_bytes)
        };
        let mut message = Self {
            kind: 0,
            transaction_id: word(4)?,
            your_address: word(16)?.into(),
            options: Vec::new(),
        };
        message.read_options(options);
        // Further options may replace the `file` and `sname` fields.
        let overload = message.option(OVERLOAD).first().copied().unwrap_or(0);
        for (bit, field) in [(1, 108..236), (2, 44..108)] {
            if overload & bit != 0 {
                message.read_options(&header[field]);
            }
        }
        message.kind = *message.option(MESSAGE_TYPE).first()?;
        Some(message)
    }

    fn read_options(&mut self, mut bytes: &'a [u8]) {
        loop {
            bytes = match bytes {
                [PAD, rest @ ..] => rest,
                &[code, length, ref rest @ ..] if code != END && rest.len() >= length.into() => {
                    let (value, rest) = rest.split_at(length.into());
                    self.options.push((code, value));
                    rest
                }
                _ => return,
            };
        }
    }

    /// The option's value, which may come in several parts (RFC 3396). It is empty if absent.
    fn option(&self, code: u8) -> Vec<u8> {
        let parts = self.options.iter().filter(|(known, _)| *known == code);
        parts.flat_map(|(_, value)| value.iter().copied()).collect()
    }

    fn number(&self, code: u8) -> Option<u32> {
        self.option(code)
            .first_chunk()
            .copied()
            .map(u32::from_be_bytes)
    }

    fn addresses(&self, code: u8) -> Vec<Ipv4Addr> {
        let value = self.option(code);
        let addresses = value
            .as_chunks::<4>()
            .0
            .iter()
            .map(|&octets| Ipv4Addr::from(octets));
        addresses
            .filter(|&it| is_unicast(it) && !it.is_loopback())
            .take(MAX_LIST)
            .collect()
    }

    pub fn server(&self) -> Option<Ipv4Addr> {
        self.addresses(SERVER_ID).first().copied()
    }

    /// Returns `None` if no host could use the address.
    pub fn config(&self) -> Option<IpConfig> {
        let address = Some(self.your_address).filter(|&it| is_unicast(it) && !it.is_loopback())?;
        let prefix = self
            .number(SUBNET_MASK)
            .map_or(DEFAULT_PREFIX, |mask| mask.leading_ones() as u8);
        Some(IpConfig {
            subnet: Ipv4Cidr::new(address, prefix),
            gateway: self
                .addresses(ROUTERS)
                .into_iter()
                .find(|&router| router != address),
        })
    }

    pub fn lease_options(&self) -> LeaseOptions {
        let (search_list, domain_name) = (self.option(SEARCH_LIST), self.option(DOMAIN_NAME));
        let mut search_list = dns::Reader::new(&search_list);
        // Some servers end the domain name with NUL, or list several with spaces between them.
        let domain_names = str::from_utf8(&domain_name)
            .unwrap_or_default()
            .split([' ', '\0']);
        let domain_names = domain_names.map(|name| name.trim_end_matches('.').to_ascii_lowercase());
        let mut domains: Vec<String> = Vec::new();
        for domain in core::iter::from_fn(|| search_list.name())
            .take(MAX_LIST - 1)
            .chain(domain_names)
        {
            let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
            if dns::is_valid_name(&domain)
                && domain.bytes().all(is_allowed)
                && !domains.contains(&domain)
            {
                domains.push(domain);
            }
        }
        domains.truncate(MAX_LIST);
        LeaseOptions {
            dns_servers: self.addresses(DNS_SERVERS),
            ntp_servers: self.addresses(NTP_SERVERS),
            domains,
        }
    }

    pub fn lease_times(&self) -> LeaseTimes {
        let time = |code| {
            self.number(code)
                .map(|seconds| Duration::from_secs(seconds.into()))
        };
        let expire = time(LEASE_TIME).unwrap_or(DEFAULT_LEASE).max(MIN_LEASE);
        let before = |code, limit| time(code).filter(|time| (MIN_LEASE / 2..limit).contains(time));
        let rebind = before(REBINDING_TIME, expire).unwrap_or(expire / 8 * 7);
        let renew = before(RENEWAL_TIME, rebind).unwrap_or(rebind.min(expire / 2));
        LeaseTimes {
            renew,
            rebind,
            expire,
        }
    }
}
