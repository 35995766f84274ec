//! Host name lookup, IPv4 first.
//!
//! A board has no IPv6 address, and for a name under `.local` the system's resolver waits 5 s for
//! the AAAA record that never comes.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};

use dns_lookup::{AddrFamily, AddrInfoHints, SockType, getaddrinfo};

/// The IPv4 addresses of `host`. Other families are tried only if it has none.
pub fn resolve(host: &str, port: u16) -> io::Result<Vec<SocketAddr>> {
    let hints = AddrInfoHints {
        address: AddrFamily::Inet.into(),
        socktype: SockType::Stream.into(),
        ..AddrInfoHints::default()
    };
    let found = getaddrinfo(Some(host), None, Some(hints))
        .into_iter()
        .flatten()
        .flatten();
    let ipv4: Vec<_> = found
        .map(|info| SocketAddr::new(info.sockaddr.ip(), port))
        .collect();
    match ipv4.is_empty() {
        true => Ok((host, port).to_socket_addrs()?.collect()),
        false => Ok(ipv4),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_only_ipv4_addresses_and_an_ipv6_literal_still_works() {
        let addresses = resolve("localhost", 23).unwrap();
        assert!(!addresses.is_empty() && addresses.iter().all(SocketAddr::is_ipv4));
        assert_eq!(resolve("::1", 23).unwrap(), ["[::1]:23".parse().unwrap()]);
    }
}
