//! The TCP transport, to the board's network console.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv6Addr, TcpStream};
use std::time::Duration;

use barelcd_protocol::limits::CONSOLE_PORT;

use super::error::LinkError;
use super::resolve::resolve;
use super::transport::{Transport, read_available};

pub struct TcpTransport {
    address: String,
    stream: TcpStream,
}

impl TcpTransport {
    /// `address` is `HOST` or `HOST:PORT`.
    pub fn connect(address: &str, timeout: Duration) -> Result<Self, LinkError> {
        let (host, port) = split(address).ok_or_else(|| {
            LinkError::Network("--port takes tcp://HOST or tcp://HOST:PORT, and no more".into())
        })?;
        let addresses = resolve(host, port).map_err(|_| {
            LinkError::Network(format!(
                "cannot find {host}. Check the name, or give the address that the board shows"
            ))
        })?;
        let mut failure = io::Error::from(ErrorKind::NotFound);
        for socket_address in addresses {
            match open(&socket_address, timeout) {
                Ok(stream) => {
                    let address = address.into();
                    return Ok(Self { address, stream });
                }
                Err(error) => failure = error,
            }
        }
        Err(LinkError::Network(format!(
            "cannot connect to port {port} of {host}: {failure}. Check the address, and that the \
             board is on the network"
        )))
    }

    fn hung_up(&self) -> LinkError {
        let address = &self.address;
        LinkError::Network(format!(
            "{address} hung up. Check that it is barelcd's console, and has not restarted"
        ))
    }
}

fn open(address: &std::net::SocketAddr, timeout: Duration) -> io::Result<TcpStream> {
    let stream = TcpStream::connect_timeout(address, timeout)?;
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(timeout))?;
    Ok(stream)
}

fn split(address: &str) -> Option<(&str, u16)> {
    let address = address.strip_suffix('/').unwrap_or(address);
    let (host, port) = match address.rsplit_once(':') {
        Some((host, port)) if !address.ends_with(']') => (host, port.parse().ok()?),
        _ => (address, CONSOLE_PORT),
    };
    match host
        .strip_prefix('[')
        .and_then(|host| host.strip_suffix(']'))
    {
        Some(host) => host.parse::<Ipv6Addr>().is_ok().then_some((host, port)),
        None => (!host.is_empty() && !host.contains([':', '/', '@', '?'])).then_some((host, port)),
    }
}

impl Transport for TcpTransport {
    fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        self.stream.write_all(bytes).map_err(|_| self.hung_up())
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        // A socket takes no timeout of zero.
        let timeout = Some(timeout).filter(|timeout| !timeout.is_zero());
        let bytes = read_available(|buffer| {
            self.stream.set_nonblocking(timeout.is_none())?;
            self.stream.set_read_timeout(timeout)?;
            let result = self.stream.read(buffer);
            self.stream.set_nonblocking(false).and(result)
        });
        bytes.ok_or_else(|| self.hung_up())
    }

    fn timeout_error(&self) -> LinkError {
        let address = &self.address;
        LinkError::Network(format!(
            "no answer from {address}. Check that it is barelcd's console, and has power and its cable"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_host_and_perhaps_a_port() {
        assert_eq!(split("barelcd.local"), Some(("barelcd.local", 2323)));
        assert_eq!(split("192.0.2.7:23/"), Some(("192.0.2.7", 23)));
        assert_eq!(split("[::1]"), Some(("::1", 2323)));
        assert_eq!(split("[::1]:23"), Some(("::1", 23)));
        for wrong in [
            "",
            ":23",
            "pi:",
            "pi:x",
            "pi:65536",
            "::1",
            "secret@pi",
            "pi/x",
        ] {
            assert_eq!(split(wrong), None, "{wrong}");
        }
    }
}
