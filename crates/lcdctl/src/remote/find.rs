//! `lcdctl find`: lists the boards that answer a DNS-SD query (RFC 6763).
//!
//! The query comes from an ephemeral port, so responders reply by unicast (RFC 6762, section 6.7).
//! That works beside the system's own mDNS service, which holds port 5353.

use std::collections::BTreeMap;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use barelcd_protocol::message::Quoted;
use simple_dns::rdata::RData;
use simple_dns::{CLASS, Name, Packet, Question, TYPE};
use socket2::SockRef;

use crate::output::print_lines;

const MDNS_GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(224, 0, 0, 251), 5353);
const SERVICE: &str = "_http._tcp.local";
/// The query is repeated, since multicast is often lost on Wi-Fi.
const QUERIES: u32 = 3;
const REPLY_TIMEOUT: Duration = Duration::from_millis(500);
const MAX_BOARDS: usize = 4096;

#[derive(clap::Args)]
pub struct Options {
    /// Send the query to this address instead of to the multicast group
    #[arg(long, value_name = "ADDR:PORT")]
    at: Option<SocketAddrV4>,
}

pub fn run(options: &Options) -> Result<()> {
    let socket = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0)).context("cannot open a UDP socket")?;
    let mut query = Packet::new_query(getrandom::u32().unwrap_or_default() as u16);
    let question = Question::new(
        Name::new(SERVICE)?,
        TYPE::PTR.into(),
        CLASS::IN.into(),
        false,
    );
    query.questions.push(question);
    let query = query.build_bytes_vec()?;
    let mut boards = BTreeMap::new();
    for _ in 0..QUERIES {
        match options.at {
            Some(address) => socket.send_to(&query, address).map(drop),
            None => multicast(&socket, &query),
        }
        .context("cannot send the query; check that this computer is on the network")?;
        collect_replies(&socket, &mut boards)?;
    }
    ensure!(
        !boards.is_empty(),
        "no board answered. Check that it has lcd.net set and is on this subnet, and that no \
         firewall blocks replies from UDP port 5353"
    );
    print_lines(boards.into_values())
}

/// Sends `query` on every IPv4 interface. It is enough that one works.
fn multicast(socket: &UdpSocket, query: &[u8]) -> io::Result<()> {
    let mut result = Err(io::ErrorKind::NetworkUnreachable.into());
    for interface in if_addrs::get_if_addrs()? {
        if let IpAddr::V4(address) = interface.ip()
            && !address.is_loopback()
        {
            let sent = SockRef::from(socket)
                .set_multicast_if_v4(&address)
                .and_then(|()| socket.send_to(query, MDNS_GROUP));
            result = result.or(sent.map(drop));
        }
    }
    result
}

fn collect_replies(
    socket: &UdpSocket,
    boards: &mut BTreeMap<SocketAddr, String>,
) -> io::Result<()> {
    let (deadline, mut buffer) = (Instant::now() + REPLY_TIMEOUT, [0; 9000]);
    while let Some(left) = deadline
        .checked_duration_since(Instant::now())
        .filter(|left| !left.is_zero())
    {
        socket.set_read_timeout(Some(left))?;
        if let Ok((length, sender)) = socket.recv_from(&mut buffer)
            && let Some(line) = describe(&buffer[..length], sender.ip())
            && boards.len() < MAX_BOARDS
        {
            boards.insert(sender, line);
        }
    }
    Ok(())
}

/// The line of output for a reply. `None` if the reply is not from a barelcd.
fn describe(reply: &[u8], address: IpAddr) -> Option<String> {
    let packet = Packet::parse(reply).ok()?;
    let (mut host, mut attributes) = (None, None);
    for record in packet.answers.iter().chain(&packet.additional_records) {
        match &record.rdata {
            RData::SRV(service) => host = Some(service.target.to_string()),
            RData::TXT(text) => attributes = Some(text.attributes()),
            _ => {}
        }
    }
    let (host, attributes) = (host?, attributes?);
    let attribute = |name: &str| attributes.get(name)?.as_deref();
    let host = host.replace(|character: char| !character.is_ascii_graphic(), "?");
    let version = Quoted(attribute("version").unwrap_or("?"));
    (attribute("product")? == "barelcd").then(|| format!("{host:24} {address:15} {version}"))
}
