//! The MQTT service: connects `barelcd-mqtt`'s client to a TCP socket and to the app.

use alloc::boxed::Box;
use core::net::Ipv4Addr;

use barelcd_app::TypedOutcome;
use barelcd_mqtt::Client;
use barelcd_protocol::{Access, Cause, Reply, cause};
use smoltcp::iface::SocketHandle;
use smoltcp::socket::tcp::State;

use crate::app::AppApi;
use crate::frames::Packet;
use crate::host::Host;
use crate::resolver::Lookup;
use crate::service::{Context, Service, ServiceConfig};
use crate::tcp::{Socket, new_socket};

const STATE_KEY: &str = "mqtt";
const SKIPPED_KEY: &str = "mqtt skipped";
const RECEIVE_BUFFER: usize = 3 * 1460;
const SEND_BUFFER: usize = 2 * 1460;

struct Mqtt {
    client: Client,
    socket: SocketHandle,
    /// The client's number for the connection that `state` describes.
    connection: Option<u64>,
    state: BrokerState,
    reported_skips: Option<u64>,
}

enum BrokerState {
    Idle,
    Resolving(Lookup),
    Connecting,
    Connected,
}

pub fn start(config: &ServiceConfig, cx: &mut Context<'_>) -> Option<Box<dyn Service>> {
    Some(Box::new(Mqtt {
        client: Client::new(
            config.settings.mqtt.clone()?,
            &cx.host.mac.0,
            cx.host.random.next(),
        ),
        socket: (cx.host.sockets).add(new_socket(RECEIVE_BUFFER, SEND_BUFFER)),
        connection: None,
        state: BrokerState::Idle,
        reported_skips: None,
    }))
}

pub fn report_no_network(app: &mut dyn AppApi) {
    app.report(STATE_KEY, format_args!("waiting for the network"));
}

impl Service for Mqtt {
    fn receive(&mut self, packet: &Packet<'_>, cx: &mut Context<'_>) -> bool {
        match &mut self.state {
            BrokerState::Resolving(lookup) => lookup.receive(packet, cx.host),
            _ => false,
        }
    }

    fn poll(&mut self, cx: &mut Context<'_>) {
        if let Err(cause) = self.advance(cx) {
            self.client.fail(cause, cx.now);
        }
        self.client.set_web_address(Some(cx.host.address()));
        self.run_command(cx);
        cx.wakeup.at(self.client.poll(cx.now));
        self.send(cx);
        if let Some(due) = self.client.next_command_due() {
            cx.wakeup.at(due);
        }
        self.report(cx);
    }
}

impl Mqtt {
    /// Resolves the broker's name, connects, and passes received bytes to the client.
    fn advance(&mut self, cx: &mut Context<'_>) -> Result<(), Cause> {
        let Some(attempt) = self.connection else {
            return Ok(());
        };
        if let BrokerState::Idle = self.state {
            let (name, attempt) = (
                &self.client.broker().host,
                attempt.saturating_sub(1) as usize,
            );
            let lookup = Lookup::start(name, "broker", attempt, cx.host)?;
            self.state = BrokerState::Resolving(lookup);
        }
        if let BrokerState::Resolving(lookup) = &mut self.state {
            return (lookup.poll(cx)).map_or(Ok(()), |broker| self.connect(broker?, cx.host));
        }
        let socket = cx.host.sockets.get_mut::<Socket>(self.socket);
        match (&self.state, socket.state()) {
            (_, State::SynSent | State::SynReceived) => return Ok(()),
            (BrokerState::Connecting, State::Closed) => {
                return Err(cause!("the connection was refused"));
            }
            _ => self.state = BrokerState::Connected,
        }
        // The input may be in two parts, as the buffer is a ring.
        while socket.can_recv() && !self.client.is_backed_up() {
            _ = socket.recv(|bytes| (bytes.len(), self.client.receive(bytes, cx.now)));
        }
        if !socket.may_recv() {
            self.client.closed(cx.now);
        }
        Ok(())
    }

    fn connect(&mut self, broker: Ipv4Addr, host: &mut Host) -> Result<(), Cause> {
        host.check_route(broker)?;
        // The port is random, as the broker may still hold the connection from before a power cut.
        let local_port = host.ephemeral_port();
        let socket = host.sockets.get_mut::<Socket>(self.socket);
        let remote = (broker, self.client.broker().port);
        // If this fails the socket stays closed, which is reported as a refusal.
        _ = socket.connect(host.interface.context(), remote, local_port);
        self.state = BrokerState::Connecting;
        Ok(())
    }

    fn disconnect(&mut self, host: &mut Host) {
        self.state = BrokerState::Idle;
        host.sockets.get_mut::<Socket>(self.socket).abort();
    }

    fn run_command(&mut self, cx: &mut Context<'_>) {
        let Some(command) = self.client.next_command(cx.now) else {
            return;
        };
        cx.wakeup.app_is_due |= command.draws();
        let reply = (cx.app.run(&command.request, Access::Draw)).map(|outcome| match outcome {
            TypedOutcome::Done(reply) => reply,
            TypedOutcome::Waiting(_) => Reply::DONE.into(),
        });
        self.client.complete(command, reply, cx.now);
    }

    /// Sends the client's output, or drops the connection if the client has given it up.
    fn send(&mut self, cx: &mut Context<'_>) {
        if self.connection != self.client.connection() {
            self.connection = self.client.connection();
            self.disconnect(cx.host);
            return cx.poll_again();
        }
        let socket = cx.host.sockets.get_mut::<Socket>(self.socket);
        let count = socket.send_slice(self.client.outgoing()).unwrap_or(0);
        self.client.sent(count);
        if count > 0 {
            cx.poll_again();
        }
    }

    fn report(&mut self, cx: &mut Context<'_>) {
        if let Some(event) = self.client.take_log_line(cx.now) {
            cx.app.log(format_args!("mqtt: {event}"));
            (cx.app).report(
                STATE_KEY,
                format_args!("{}", self.client.connection_state()),
            );
            cx.wakeup.app_is_due = true;
        }
        let (count, last) = self.client.skipped();
        if self.reported_skips.replace(count) != Some(count) {
            let lead = if count > 0 { ", the last on " } else { "" };
            (cx.app).report(SKIPPED_KEY, format_args!("{count}{lead}{last}"));
        }
    }
}
