//! Runs the client, and moves its bytes. The client exists only while the board answers, so the
//! broker's `offline` means that the display is offline.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::mpsc::{Receiver, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use barelcd_mqtt::{Broker, Client, PendingCommand};
use barelcd_protocol::cause;

use super::Event;
use crate::remote::resolve::resolve;

/// Applies to each of the host's addresses.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// Keeps a broker that does not read from blocking the client.
const WRITE_TIMEOUT: Duration = Duration::from_millis(50);

pub enum SocketEvent {
    Opened(Connection),
    Bytes(Vec<u8>),
    Closed,
}

/// Dropping it also ends the thread that reads.
pub struct Connection(TcpStream);

impl Drop for Connection {
    fn drop(&mut self) {
        _ = self.0.shutdown(Shutdown::Both);
    }
}

pub struct BrokerTask {
    identity: String,
    events: SyncSender<Event>,
    commands: Sender<PendingCommand>,
    start: Instant,
    client: Option<Client>,
    is_board_busy: bool,
    /// The client's number for the current connection attempt.
    wanted: Option<u64>,
    /// Numbers the connections across clients, so that events of an old one are ignored.
    number: u64,
    connection: Option<Connection>,
}

impl BrokerTask {
    pub fn new(
        identity: String,
        events: SyncSender<Event>,
        commands: Sender<PendingCommand>,
    ) -> Self {
        Self {
            identity,
            events,
            commands,
            start: Instant::now(),
            client: None,
            is_board_busy: false,
            wanted: None,
            number: 0,
            connection: None,
        }
    }

    pub fn run(mut self, inbox: &Receiver<Event>) {
        loop {
            let timeout = self.poll();
            if let Ok(event) = inbox.recv_timeout(timeout) {
                self.handle(event);
            }
        }
    }

    fn now(&self) -> barelcd::Instant {
        barelcd::Instant::default() + self.start.elapsed()
    }

    fn handle(&mut self, event: Event) {
        let now = self.now();
        match (event, &mut self.client) {
            (Event::BoardFound(config), _) => {
                let seed = getrandom::u64().unwrap_or_default();
                self.set_client(Some(Client::new(config, self.identity.as_bytes(), seed)));
            }
            (Event::BoardLost, _) => self.set_client(None),
            (Event::Completed(command, result), Some(client)) => {
                client.complete(*command, result, now);
                self.is_board_busy = false;
            }
            (Event::Socket(number, event), Some(client)) if number == self.number => match event {
                Ok(SocketEvent::Opened(connection)) => self.connection = Some(connection),
                Ok(SocketEvent::Bytes(bytes)) => client.receive(&bytes, now),
                Ok(SocketEvent::Closed) => client.closed(now),
                Err(error) => client.fail(cause!("{error}"), now),
            },
            _ => {}
        }
    }

    fn set_client(&mut self, client: Option<Client>) {
        (self.client, self.is_board_busy) = (client, false);
        (self.wanted, self.connection, self.number) = (None, None, self.number + 1);
    }

    /// Returns how long to wait for an event.
    fn poll(&mut self) -> Duration {
        let now = self.now();
        let Some(client) = &mut self.client else {
            return Duration::MAX;
        };
        if !self.is_board_busy
            && let Some(command) = client.next_command(now)
        {
            self.is_board_busy = self.commands.send(command).is_ok();
        }
        let mut due = client.poll(now);
        if self.wanted != client.connection() {
            self.wanted = client.connection();
            (self.connection, self.number) = (None, self.number + 1);
            if self.wanted.is_some() {
                let (broker, number) = (client.broker().clone(), self.number);
                let events = self.events.clone();
                let report = move |event| _ = events.send(Event::Socket(number, event));
                thread::spawn(move || report(listen(&broker, &|event| report(Ok(event)))));
            }
        }
        if let Some(Connection(stream)) = &mut self.connection
            && !client.outgoing().is_empty()
        {
            use ErrorKind::{Interrupted, TimedOut, WouldBlock};
            match stream.write(client.outgoing()) {
                Ok(count) => client.sent(count),
                Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => {}
                Err(error) => client.fail(cause!("{error}"), now),
            }
            due = now;
        }
        while let Some(line) = client.take_log_line(now) {
            eprintln!("lcdctl: {line}");
        }
        let command = client.next_command_due().filter(|_| !self.is_board_busy);
        command.map_or(due, |command| command.min(due)) - now
    }
}

/// Connects, and then passes on all that comes.
fn listen(broker: &Broker, report: &dyn Fn(SocketEvent)) -> io::Result<SocketEvent> {
    let mut stream = Err(ErrorKind::AddrNotAvailable.into());
    for address in resolve(&broker.host, broker.port)? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT));
    }
    let mut stream = stream?;
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
    report(SocketEvent::Opened(Connection(stream.try_clone()?)));
    let mut buffer = [0; 16 * 1024];
    loop {
        match stream.read(&mut buffer) {
            Ok(0) => return Ok(SocketEvent::Closed),
            Ok(length) => report(SocketEvent::Bytes(buffer[..length].into())),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
