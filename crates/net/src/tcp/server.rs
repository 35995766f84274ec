//! The connection table: the backlog, the order of accepting, timeouts, and the memory budget.
//!
//! No socket listens. A SYN waits in the backlog until a connection slot is free, so an idle board
//! holds no buffers and a busy one refuses nobody. While a client waits for a slot or for memory,
//! the server is *overloaded*: timeouts are short, and each HTTP response closes its connection.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::SocketAddrV4;

use barelcd::Instant;
use barelcd_web::{BoardState, Guard};
use smoltcp::iface::SocketHandle;
use smoltcp::socket::tcp::State;

use super::rate_limit::AuthRateLimiter;
use super::{
    ConnectionAction, ConnectionContext, Handler, Socket, TcpService, Timeouts, new_server_socket,
};
use crate::frames::{Packet, Payload};
use crate::host::Host;
use crate::service::{Context, Service, ServiceConfig};

const MAX_CONNECTIONS: usize = 20;
/// A browser opens six connections at once.
const MAX_BACKLOG: usize = 64;
const MAX_BACKLOG_PER_HOST: usize = 48;
/// With all the options that IP and TCP allow. A SYN that also carries data is sent again without.
const MAX_SYN_PACKET: usize = 60 + 60;
const RECEIVE_BUFFER: usize = 2048;
/// Three full segments: a peer may delay its acknowledgement until it has two.
const SEND_BUFFER: usize = 3 * 1460;
/// For large requests, and for output that does not fit its socket yet.
const MEMORY_BUDGET: usize = 256 * 1024;

/// For the opening handshake, and for the acknowledgement of our FIN.
const HANDSHAKE_TIMEOUTS: Timeouts = Timeouts::new(10, 1000);
/// For the peer to close too. It may still be sending, and a reset would discard our answer.
const LINGER_TIMEOUTS: Timeouts = Timeouts::new(2, 50);

pub struct Server {
    services: &'static [TcpService],
    /// `lcd.name`.
    name: String,
    guard: Guard,
    rate_limiter: AuthRateLimiter,
    /// The one that has waited longest for the app comes first.
    connections: Vec<Connection>,
    backlog: Vec<PendingSyn>,
    was_out_of_memory: bool,
    board_state: Option<(BoardState, Instant)>,
}

struct PendingSyn {
    from: SocketAddrV4,
    service: &'static TcpService,
    packet: Vec<u8>,
}

struct Connection {
    from: SocketAddrV4,
    service: &'static TcpService,
    socket: SocketHandle,
    state: ConnectionState,
}

/// Each `Instant` is when the state was entered.
enum ConnectionState {
    Opening(Instant),
    Open(Box<dyn Handler>),
    Closing(Instant),
    Lingering(Instant),
    /// Its last segment may not have been sent yet.
    Ended,
}

impl Service for Server {
    fn receive(&mut self, packet: &Packet<'_>, cx: &mut Context<'_>) -> bool {
        matches!(packet.payload, Payload::TcpSyn)
            && (*packet.to.ip() != cx.host.address()
                || self.queue_syn(packet.from, packet.to.port(), packet.bytes))
    }

    fn poll(&mut self, cx: &mut Context<'_>) {
        self.poll_connections(cx);
        if self.can_accept() {
            self.accept(cx);
            cx.poll_again();
        }
    }

    fn after_transmit(&mut self, cx: &mut Context<'_>) {
        self.connections.retain(|connection| {
            let has_ended = matches!(connection.state, ConnectionState::Ended);
            if has_ended {
                cx.host.sockets.remove(connection.socket);
            }
            !has_ended
        });
        if self.can_accept() {
            cx.poll_again();
        }
    }
}

impl Server {
    pub fn new(services: &'static [TcpService], config: &ServiceConfig) -> Self {
        let settings = &config.settings;
        Self {
            services,
            guard: Guard {
                token: settings.token.clone(),
                names: Vec::new(),
                is_on_loopback: false,
                name_advice: "use the board's address, or its lcd.name with .local",
            },
            rate_limiter: AuthRateLimiter::new(config.secret),
            name: settings.name.clone(),
            connections: Vec::new(),
            backlog: Vec::new(),
            was_out_of_memory: false,
            board_state: None,
        }
    }

    /// Lists the names that HTTP clients may use. mDNS and DHCP can change them at any time.
    fn update_host_names(&mut self, host: &Host, extra_hosts: &[String]) {
        let domains = host.options.domains.iter().map(String::as_str);
        let in_domains =
            (domains.chain(["home.arpa"])).map(|domain| format!("{}.{domain}", self.name));
        let own = [self.name.clone(), format!("{}.local", host.name)];
        self.guard.names = own
            .into_iter()
            .chain(in_domains)
            .chain(extra_hosts.iter().cloned())
            .collect();
    }

    /// Consumes a SYN, unless it is for a closed port or for an existing connection.
    fn queue_syn(&mut self, from: SocketAddrV4, port: u16, packet: &[u8]) -> bool {
        let is_same =
            |other: SocketAddrV4, service: &TcpService| (other, service.port) == (from, port);
        let Some(service) = self.services.iter().find(|service| service.port == port) else {
            return false;
        };
        if (self.connections.iter()).any(|other| is_same(other.from, other.service)) {
            return false;
        }
        let of_host = || (self.backlog.iter()).filter(|syn| syn.from.ip() == from.ip());
        if packet.len() <= MAX_SYN_PACKET
            && self.backlog.len() < MAX_BACKLOG
            && of_host().count() < MAX_BACKLOG_PER_HOST
            && !of_host().any(|other| is_same(other.from, other.service))
        {
            let packet = packet.into();
            self.backlog.push(PendingSyn {
                from,
                service,
                packet,
            });
        }
        true
    }

    fn can_accept(&self) -> bool {
        !self.backlog.is_empty() && self.connections.len() < MAX_CONNECTIONS
    }

    /// Gives a pending SYN a socket. The host with the fewest connections goes first, so that none
    /// can keep the others out.
    fn accept(&mut self, cx: &mut Context<'_>) {
        let connections_of_host = |&index: &usize| {
            let host = self.backlog[index].from.ip();
            (self.connections.iter())
                .filter(|other| other.from.ip() == host)
                .count()
        };
        let next = (0..self.backlog.len()).min_by_key(connections_of_host);
        let PendingSyn {
            from,
            service,
            packet,
        } = self.backlog.remove(next.unwrap_or_default());
        let socket = new_server_socket(service.port, RECEIVE_BUFFER, SEND_BUFFER);
        self.connections.push(Connection {
            from,
            service,
            socket: cx.host.sockets.add(socket),
            state: ConnectionState::Opening(cx.now),
        });
        cx.host.deliver(&packet, cx.now);
        self.update_host_names(cx.host, cx.app.settings().extra_hosts());
    }

    fn poll_connections(&mut self, cx: &mut Context<'_>) {
        let is_full = self.connections.len() == MAX_CONNECTIONS && !self.backlog.is_empty();
        let memory = |connections: &[Connection]| connections.iter().map(Connection::memory).sum();
        let memory_before = memory(&self.connections);
        let handlers = self.connections.iter().filter_map(Connection::handler);
        let mut shared = ConnectionContext {
            now: cx.now,
            peer: cx.host.address(),
            app: cx.app,
            guard: &self.guard,
            rate_limiter: &mut self.rate_limiter,
            board_state: &mut self.board_state,
            is_overloaded: is_full || self.was_out_of_memory,
            open_consoles: handlers.filter(|handler| handler.is_console()).count(),
            free_memory: MEMORY_BUDGET.saturating_sub(memory_before),
            is_out_of_memory: false,
            index: 0,
            app_user: None,
            wakeup: &mut cx.wakeup,
        };
        for (index, connection) in self.connections.iter_mut().enumerate() {
            (shared.index, shared.peer) = (index, *connection.from.ip());
            let before = connection.memory();
            connection.poll(cx.host.sockets.get_mut(connection.socket), &mut shared);
            let growth = connection.memory().saturating_sub(before);
            shared.free_memory = shared.free_memory.saturating_sub(growth);
        }
        let has_freed_memory = shared.is_out_of_memory && memory(&self.connections) < memory_before;
        if has_freed_memory || shared.is_out_of_memory != self.was_out_of_memory {
            shared.poll_again();
        }
        self.was_out_of_memory = shared.is_out_of_memory;
        if let Some(index) = shared.app_user {
            cx.wakeup.app_is_due = true;
            let connection = self.connections.remove(index);
            self.connections.push(connection);
        }
    }
}

impl Connection {
    fn handler(&self) -> Option<&dyn Handler> {
        match &self.state {
            ConnectionState::Open(handler) => Some(&**handler),
            _ => None,
        }
    }

    fn memory(&self) -> usize {
        self.handler().map_or(0, Handler::memory)
    }

    fn poll(&mut self, socket: &mut Socket, cx: &mut ConnectionContext<'_>) {
        use ConnectionState::{Closing, Ended, Lingering, Open, Opening};
        let action = match (&mut self.state, socket.state()) {
            // A failed handshake leaves its socket listening, where it would take another's SYN.
            (_, State::Listen) => ConnectionAction::Reset,
            (Ended, _) | (_, State::Closed | State::TimeWait) => return self.state = Ended,
            (&mut Opening(since), State::SynReceived) => await_handshake(cx, since),
            (Opening(_), _) => {
                self.state = Open((self.service.open)(cx));
                return self.poll(socket, cx);
            }
            (Open(handler), _) => handler.poll(socket, cx),
            (Closing(_), State::FinWait2) => {
                self.state = Lingering(cx.now);
                return cx.poll_again();
            }
            (&mut Closing(since), _) => {
                discard_input(socket);
                await_handshake(cx, since)
            }
            (&mut Lingering(since), _) => {
                discard_input(socket);
                if cx.has_timed_out(LINGER_TIMEOUTS, since) {
                    self.state = Ended;
                }
                return;
            }
        };
        match action {
            ConnectionAction::Keep => {}
            ConnectionAction::Close => {
                socket.close();
                self.state = Closing(cx.now);
                cx.poll_again();
            }
            ConnectionAction::Reset => {
                socket.abort();
                self.state = Ended;
            }
        }
    }
}

fn await_handshake(cx: &mut ConnectionContext<'_>, since: Instant) -> ConnectionAction {
    match cx.has_timed_out(HANDSHAKE_TIMEOUTS, since) {
        true => ConnectionAction::Reset,
        false => ConnectionAction::Keep,
    }
}

fn discard_input(socket: &mut Socket) {
    while matches!(socket.recv(|bytes| (bytes.len(), bytes.len())), Ok(1..)) {}
}
