//! The TCP server, which accepts connections for each [`TcpService`] and enforces their limits.

mod handler;
mod rate_limit;
mod server;

use alloc::vec;

pub use handler::{ConnectionAction, ConnectionContext, Handler, TcpService, Timeouts, receive};
pub use rate_limit::RATE_LIMIT_CAUSE;
pub use server::Server;
use smoltcp::socket::tcp::{self, SocketBuffer};
use smoltcp::time;

/// These two detect a client that has vanished.
const KEEP_ALIVE_INTERVAL: time::Duration = time::Duration::from_secs(20);
const DEAD_PEER_TIMEOUT: time::Duration = time::Duration::from_secs(70);

pub type Socket = tcp::Socket<'static>;

/// A socket without Nagle's algorithm or delayed ACKs. Messages are written whole, and a peer that
/// uses Nagle's algorithm holds its next one until the last is acknowledged.
pub fn new_socket(receive_buffer: usize, send_buffer: usize) -> Socket {
    let buffer = |size| SocketBuffer::new(vec![0; size]);
    let mut socket = Socket::new(buffer(receive_buffer), buffer(send_buffer));
    socket.set_nagle_enabled(false);
    socket.set_ack_delay(None);
    socket
}

/// A socket that listens for one connection.
pub fn new_server_socket(port: u16, receive_buffer: usize, send_buffer: usize) -> Socket {
    let mut socket = new_socket(receive_buffer, send_buffer);
    socket.listen(port).ok();
    socket.set_keep_alive(Some(KEEP_ALIVE_INTERVAL));
    socket.set_timeout(Some(DEAD_PEER_TIMEOUT));
    socket
}
