//! The server for LCDproc's `ethlcd` connection type, on TCP port 2425.
//!
//! LCDd sends one command at a time, and waits for its first byte to come back. The protocol has no
//! login, so the port is closed to every address but `lcd.lcdproc`. Its connection is apart from the
//! TCP server's, so HTTP clients cannot displace it.

use alloc::boxed::Box;
use core::net::{Ipv4Addr, SocketAddrV4};

use barelcd_app::RemoteInput;
use smoltcp::iface::SocketHandle;
use smoltcp::socket::tcp::State;

use crate::app::AppApi;
use crate::frames::{Packet, Payload};
use crate::service::{Context, Service, ServiceConfig};
use crate::tcp::{Socket, new_server_socket};

const STATUS_KEY: &str = "lcdproc";
const PORT: u16 = 2425;
const BUFFER_BYTES: usize = 512;
const MAX_COMMANDS_PER_POLL: usize = 64;

const SEND_INSTRUCTION: u8 = 0x01;
const SEND_DATA: u8 = 0x02;
const GET_BUTTONS: u8 = 0x03;
const SET_BACKLIGHT: u8 = 0x04;
const SET_BEEP: u8 = 0x05;
const CLOSE: u8 = 0x09;
/// The reply to any other command.
const UNRECOGNISED: u8 = 0x0A;

struct EthlcdServer {
    allowed: Ipv4Addr,
    /// A new connection. It replaces `active` once it sends something, so a port scan does not.
    pending: Option<(SocketHandle, SocketAddrV4)>,
    active: Option<(SocketHandle, SocketAddrV4)>,
    /// LCDd takes a key that stays down for one press, so a release is reported after each.
    is_key_down: bool,
}

pub fn start(config: &ServiceConfig, cx: &mut Context<'_>) -> Option<Box<dyn Service>> {
    let allowed = config.settings.lcdproc?;
    report_disconnected(allowed, cx.app);
    Some(Box::new(EthlcdServer {
        allowed,
        pending: None,
        active: None,
        is_key_down: false,
    }))
}

/// Removes the client's page.
pub fn report_disconnected(allowed: Ipv4Addr, app: &mut dyn AppApi) {
    app.remote_page(RemoteInput::Disconnect);
    app.report(STATUS_KEY, format_args!("waiting for {allowed}"));
}

impl Service for EthlcdServer {
    /// Gives an allowed SYN a listening socket. smoltcp answers any other with a reset.
    fn receive(&mut self, packet: &Packet<'_>, cx: &mut Context<'_>) -> bool {
        // After a failed handshake a socket listens again, and would accept a SYN from any address.
        let sockets = &mut cx.host.sockets;
        if let Some((handle, _)) =
            (self.pending).take_if(|(handle, _)| sockets.get::<Socket>(*handle).is_listening())
        {
            sockets.remove(handle);
        }
        let mut peers = [self.pending, self.active].into_iter().flatten();
        let is_new = matches!(packet.payload, Payload::TcpSyn)
            && packet.to == SocketAddrV4::new(cx.host.address(), PORT)
            && *packet.from.ip() == self.allowed
            && !peers.any(|(_, peer)| peer == packet.from);
        if is_new {
            let socket = cx
                .host
                .sockets
                .add(new_server_socket(PORT, BUFFER_BYTES, BUFFER_BYTES));
            if let Some((replaced, _)) = self.pending.replace((socket, packet.from)) {
                cx.host.sockets.remove(replaced);
            }
            cx.host.deliver(packet.bytes, cx.now);
        }
        is_new
    }

    fn poll(&mut self, cx: &mut Context<'_>) {
        if let Some((handle, _)) = self.pending {
            let socket = cx.host.sockets.get::<Socket>(handle);
            if socket.can_recv() {
                if let Some((replaced, _)) =
                    core::mem::replace(&mut self.active, self.pending.take())
                {
                    cx.host.sockets.remove(replaced);
                }
                cx.app.remote_page(RemoteInput::Connect);
                cx.app
                    .report(STATUS_KEY, format_args!("connected to {}", self.allowed));
                cx.app
                    .log(format_args!("lcdproc: {} has connected", self.allowed));
                cx.wakeup.app_is_due = true;
            } else if !matches!(socket.state(), State::SynReceived | State::Established) {
                cx.host.sockets.remove(handle);
                self.pending = None;
            }
        }
        let Some((handle, _)) = self.active else {
            return;
        };
        if !self.serve(handle, cx) {
            // The reset is sent before the socket is freed.
            cx.host.sockets.get_mut::<Socket>(handle).abort();
        }
    }

    fn after_transmit(&mut self, cx: &mut Context<'_>) {
        let is_closed = |&mut (handle, _): &mut _| !cx.host.sockets.get::<Socket>(handle).is_open();
        if let Some((handle, _)) = self.active.take_if(is_closed) {
            cx.host.sockets.remove(handle);
            report_disconnected(self.allowed, cx.app);
            cx.app
                .log(format_args!("lcdproc: {} has disconnected", self.allowed));
            cx.wakeup.app_is_due = true;
        }
    }
}

impl EthlcdServer {
    /// Answers the commands that have arrived. Returns whether the connection stays open.
    fn serve(&mut self, handle: SocketHandle, cx: &mut Context<'_>) -> bool {
        let socket = cx.host.sockets.get_mut::<Socket>(handle);
        for _ in 0..MAX_COMMANDS_PER_POLL {
            let mut bytes = [0; 2];
            let available = socket.peek_slice(&mut bytes).unwrap_or(0);
            let [command, argument] = bytes;
            let has_argument = matches!(
                command,
                SEND_INSTRUCTION | SEND_DATA | SET_BACKLIGHT | SET_BEEP
            );
            let length = 1 + usize::from(has_argument);
            if available < length || socket.send_queue() + 2 > BUFFER_BYTES {
                return socket.state() == State::Established;
            }
            socket.recv_slice(&mut bytes[..length]).ok();
            let reply: &[u8] = match command {
                SEND_INSTRUCTION | SEND_DATA => {
                    cx.app.remote_page(match command {
                        SEND_DATA => RemoteInput::Data(argument),
                        _ => RemoteInput::Instruction(argument),
                    });
                    cx.wakeup.app_is_due = true;
                    &[command]
                }
                GET_BUTTONS => {
                    let key = if self.is_key_down {
                        None
                    } else {
                        cx.app.take_remote_key()
                    };
                    self.is_key_down = key.is_some();
                    // A button's bit is low while it is pressed.
                    &[command, !key.map_or(0, |key| 1 << key)]
                }
                // The backlight is shared by all pages, so one page does not control it.
                SET_BACKLIGHT | SET_BEEP => &[command],
                CLOSE => return false,
                _ => &[UNRECOGNISED],
            };
            socket.send_slice(reply).ok();
        }
        cx.poll_again();
        true
    }
}
