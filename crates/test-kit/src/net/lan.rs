//! A switch, the board's cable, and other computers. Host N has the address 192.168.1.N.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;
use std::rc::Rc;

use barelcd::Instant;
use barelcd_net::{Chip, Link, MAX_FRAME, Status};
use smoltcp::iface::{Config, Interface, SocketHandle, SocketSet};
use smoltcp::phy::{self, ChecksumCapabilities, DeviceCapabilities, Medium};
use smoltcp::socket::tcp::{Socket, SocketBuffer};
use smoltcp::time;
use smoltcp::wire::{
    EthernetAddress, EthernetFrame, EthernetProtocol, IpCidr, IpProtocol, Ipv4Packet, Ipv4Repr,
    UdpPacket,
};

use super::router::Router;
use crate::heap::uncounted;

/// The host number that the router gives the board.
pub const BOARD: u8 = 50;
pub const UP: Status = Status::Up(Chip::Lan9514);
/// As in the USB driver.
const SEND_QUEUE: usize = 8;

pub fn address(host: u8) -> Ipv4Addr {
    Ipv4Addr::new(192, 168, 1, host)
}

pub fn mac(host: u8) -> EthernetAddress {
    EthernetAddress([2, 0, 0, 0, 0, host])
}

pub struct BoardPort {
    pub status: Status,
    pub to_board: VecDeque<Vec<u8>>,
    pub from_board: Vec<Vec<u8>>,
}

pub struct SimulatedLink(Rc<RefCell<BoardPort>>);

impl Link for SimulatedLink {
    fn poll(&mut self, _: Instant) -> Instant {
        Instant::from_nanos(u64::MAX)
    }

    fn status(&self) -> Status {
        self.0.borrow().status
    }

    fn mac_address(&self) -> Option<[u8; 6]> {
        Some(mac(BOARD).0)
    }

    fn receive(&mut self, buffer: &mut [u8; MAX_FRAME]) -> Option<usize> {
        let frame = self.0.borrow_mut().to_board.pop_front()?;
        buffer[..frame.len()].copy_from_slice(&frame);
        let length = frame.len();
        uncounted(|| drop(frame));
        Some(length)
    }

    fn can_send(&self) -> bool {
        self.status() == UP && self.0.borrow().from_board.len() < SEND_QUEUE
    }

    fn send(&mut self, frame: &[u8]) {
        if self.can_send() {
            uncounted(|| self.0.borrow_mut().from_board.push(frame.into()));
        }
    }
}

/// One end of a TCP connection, on another computer.
pub struct Stream {
    host: u8,
    socket: SocketHandle,
    pub unsent: VecDeque<u8>,
    pub received: Vec<u8>,
    /// If not, its window fills.
    pub reads: bool,
    /// Whether to close its own direction once all is sent.
    pub closes: bool,
    /// When the board closed or reset it.
    pub ended_at: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct StreamId(usize);

pub struct Lan {
    pub port: Rc<RefCell<BoardPort>>,
    pub router: Router,
    /// A host that answers ARP probes for its address, as Linux does. smoltcp does not.
    pub defending_host: Option<u8>,
    /// Each frame that the board has sent, with its time.
    pub sent_by_board: Vec<(u64, Vec<u8>)>,
    /// Says of each frame, in either direction, whether it is lost.
    pub drops_frame: Box<dyn FnMut() -> bool>,
    hosts: BTreeMap<u8, Host>,
    streams: Vec<Stream>,
}

impl Lan {
    pub fn new() -> (Self, SimulatedLink) {
        let port = Rc::new(RefCell::new(BoardPort {
            status: UP,
            to_board: VecDeque::new(),
            from_board: Vec::new(),
        }));
        let lan = Self {
            port: Rc::clone(&port),
            router: Router::default(),
            defending_host: None,
            sent_by_board: Vec::new(),
            drops_frame: Box::new(|| false),
            hosts: BTreeMap::new(),
            streams: Vec::new(),
        };
        (lan, SimulatedLink(port))
    }

    pub fn connect(&mut self, host: u8, port: u16) -> StreamId {
        let (own_port, board) = (40_000 + self.streams.len() as u16, self.router.offers);
        self.open(host, |socket, interface| {
            (socket.connect(interface.context(), (board, port), own_port)).unwrap()
        })
    }

    /// Takes one connection.
    pub fn listen(&mut self, host: u8, port: u16) -> StreamId {
        self.open(host, |socket, _| socket.listen(port).unwrap())
    }

    /// Connects `host` to the LAN, so that it answers ARP.
    pub fn add_host(&mut self, host: u8) {
        self.hosts.entry(host).or_insert_with(|| Host::new(host));
    }

    fn open(&mut self, host: u8, start: impl FnOnce(&mut Socket, &mut Interface)) -> StreamId {
        let computer = self.hosts.entry(host).or_insert_with(|| Host::new(host));
        let buffer = || SocketBuffer::new(vec![0; 4096]);
        let mut socket = Socket::new(buffer(), buffer());
        socket.set_nagle_enabled(false);
        start(&mut socket, &mut computer.interface);
        self.streams.push(Stream {
            host,
            socket: computer.sockets.add(socket),
            unsent: VecDeque::new(),
            received: Vec::new(),
            reads: true,
            closes: false,
            ended_at: None,
        });
        StreamId(self.streams.len() - 1)
    }

    pub fn stream(&mut self, id: StreamId) -> &mut Stream {
        &mut self.streams[id.0]
    }

    /// Hands the board a frame that no host's stack has made.
    pub fn inject(&mut self, frame: Vec<u8>) {
        self.port.borrow_mut().to_board.push_back(frame);
    }

    /// Moves all frames. Returns when the hosts are next due, and whether the board's chip would
    /// interrupt it.
    pub fn poll(&mut self, now: u64) -> (u64, bool) {
        let port = &mut *self.port.borrow_mut();
        let was_full = port.from_board.len() == SEND_QUEUE;
        let mut answers = Vec::new();
        for frame in port.from_board.drain(..) {
            if !(self.drops_frame)() {
                self.router.receive(&frame, now);
                if let (Some(host), Some((true, sender, target))) =
                    (self.defending_host, parse_arp(&frame))
                    && target == address(host)
                {
                    answers.push(arp_frame(host, false, target, sender));
                }
                let to = EthernetAddress::from_bytes(&frame[..6]);
                for (&number, host) in &mut self.hosts {
                    if to == mac(number) || to.is_broadcast() {
                        host.wire.arrived.push_back(frame.clone());
                    }
                }
            }
            self.sent_by_board.push((now, frame));
        }
        let time = time::Instant::from_micros((now / 1000) as i64);
        answers.extend(self.router.take_replies(now));
        let mut due = self.router.deadline();
        for (&number, host) in &mut self.hosts {
            (host.interface).poll(time, &mut host.wire, &mut host.sockets);
            for stream in self.streams.iter_mut().filter(|one| one.host == number) {
                stream.poll(host.sockets.get_mut(stream.socket), now);
            }
            (host.interface).poll(time, &mut host.wire, &mut host.sockets);
            answers.append(&mut host.wire.sent);
            let next = host.interface.poll_at(time, &host.sockets);
            due = due.min(next.map_or(u64::MAX, |next| next.total_micros() as u64 * 1000));
        }
        answers.retain(|_| port.status == UP && !(self.drops_frame)());
        port.to_board.extend(answers);
        (due, was_full || !port.to_board.is_empty())
    }
}

impl Stream {
    fn poll(&mut self, socket: &mut Socket, now: u64) {
        use smoltcp::socket::tcp::State::{Listen, SynReceived, SynSent};
        let count = socket.send_slice(self.unsent.make_contiguous());
        self.unsent.drain(..count.unwrap_or(0));
        while self.reads && socket.can_recv() {
            let take = |bytes: &mut [u8]| (bytes.len(), bytes.to_vec());
            self.received.extend(socket.recv(take).unwrap());
        }
        let is_opening = matches!(socket.state(), Listen | SynSent | SynReceived);
        if !is_opening && (!socket.may_recv() || !socket.is_open()) {
            self.ended_at.get_or_insert(now);
        }
        if !is_opening && self.unsent.is_empty() && self.closes {
            socket.close();
        }
    }
}

struct Host {
    interface: Interface,
    sockets: SocketSet<'static>,
    wire: HostDevice,
}

impl Host {
    fn new(number: u8) -> Self {
        let (mut wire, config) = (HostDevice::default(), Config::new(mac(number).into()));
        let mut interface = Interface::new(config, &mut wire, time::Instant::ZERO);
        let subnet = IpCidr::new(address(number).into(), 24);
        interface.update_ip_addrs(|addresses| addresses.push(subnet).unwrap());
        Self {
            interface,
            sockets: SocketSet::new(Vec::new()),
            wire,
        }
    }
}

#[derive(Default)]
struct HostDevice {
    arrived: VecDeque<Vec<u8>>,
    sent: Vec<Vec<u8>>,
}

struct RxToken(Vec<u8>);
struct TxToken<'a>(&'a mut Vec<Vec<u8>>);

impl phy::Device for HostDevice {
    type RxToken<'a> = RxToken;
    type TxToken<'a> = TxToken<'a>;

    fn receive(&mut self, _: time::Instant) -> Option<(RxToken, TxToken<'_>)> {
        Some((RxToken(self.arrived.pop_front()?), TxToken(&mut self.sent)))
    }

    fn transmit(&mut self, _: time::Instant) -> Option<TxToken<'_>> {
        Some(TxToken(&mut self.sent))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        (capabilities.medium, capabilities.max_transmission_unit) = (Medium::Ethernet, MAX_FRAME);
        capabilities
    }
}

impl phy::RxToken for RxToken {
    fn consume<R, F: FnOnce(&[u8]) -> R>(self, read: F) -> R {
        read(&self.0)
    }
}

impl phy::TxToken for TxToken<'_> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, length: usize, write: F) -> R {
        self.0.push(vec![0; length]);
        write(self.0.last_mut().unwrap())
    }
}

/// A frame from `host` to the board's MAC address.
pub fn ip_frame(host: u8, to: Ipv4Addr, protocol: IpProtocol, payload: &[u8]) -> Vec<u8> {
    let ip = Ipv4Repr {
        src_addr: address(host),
        dst_addr: to,
        next_header: protocol,
        payload_len: payload.len(),
        hop_limit: 255,
    };
    let mut header = [0; 20];
    let checksums = ChecksumCapabilities::default();
    ip.emit(&mut Ipv4Packet::new_unchecked(&mut header), &checksums);
    [&mac(BOARD).0[..], &mac(host).0, &[8, 0], &header, payload].concat()
}

pub fn udp_frame(from: (u8, u16), to: (Ipv4Addr, u16), payload: &[u8]) -> Vec<u8> {
    let header = [from.1, to.1, payload.len() as u16 + 8, 0].map(u16::to_be_bytes);
    let mut datagram = UdpPacket::new_unchecked([header.as_flattened(), payload].concat());
    datagram.fill_checksum(&address(from.0).into(), &to.0.into());
    ip_frame(from.0, to.0, IpProtocol::Udp, datagram.as_ref())
}

pub struct Datagram {
    pub from: Ipv4Addr,
    pub to: (Ipv4Addr, u16),
    pub payload: Vec<u8>,
}

/// What `frame` carries, if that is UDP from `port`.
pub fn datagram_from(port: u16, frame: &[u8]) -> Option<Datagram> {
    let frame = EthernetFrame::new_checked(frame).unwrap();
    (frame.ethertype() == EthernetProtocol::Ipv4).then_some(())?;
    let packet = Ipv4Packet::new_checked(frame.payload()).unwrap();
    (packet.next_header() == IpProtocol::Udp).then_some(())?;
    let udp = UdpPacket::new_checked(packet.payload()).unwrap();
    let (from, to) = (packet.src_addr(), packet.dst_addr());
    assert!(packet.verify_checksum() && udp.verify_checksum(&from.into(), &to.into()));
    (udp.src_port() == port).then(|| Datagram {
        from,
        to: (to, udp.dst_port()),
        payload: udp.payload().into(),
    })
}

/// An ARP packet from `host`. An unspecified `sender` makes a request a probe.
pub fn arp_frame(host: u8, is_request: bool, sender: Ipv4Addr, target: Ipv4Addr) -> Vec<u8> {
    let (mac, header) = (
        mac(host).0,
        [8, 6, 0, 1, 8, 0, 6, 4, 0, if is_request { 1 } else { 2 }],
    );
    [
        &[255; 6][..],
        &mac,
        &header,
        &mac,
        &sender.octets(),
        &[0; 6],
        &target.octets(),
    ]
    .concat()
}

/// Whether `frame` is an ARP request, its sender and its target, if it is ARP.
pub fn parse_arp(frame: &[u8]) -> Option<(bool, Ipv4Addr, Ipv4Addr)> {
    let address = |at: usize| Ipv4Addr::from(*frame[at..].first_chunk::<4>().unwrap());
    (frame[12..14] == [8, 6]).then(|| (frame[21] == 1, address(28), address(38)))
}
