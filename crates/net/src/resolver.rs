//! The name resolver, for any service that connects to a host.

use alloc::vec;
use core::net::Ipv4Addr;

use barelcd_protocol::{Cause, cause};
use smoltcp::iface::SocketHandle;
use smoltcp::socket::dns::{self, GetQueryResultError, QueryHandle};
use smoltcp::wire::{DnsQueryType, IpAddress};

use crate::frames::is_unicast;
use crate::host::Host;

/// The lookup of one name. Call [`Lookup::end`] to free its socket.
#[derive(Clone, Copy)]
pub enum Lookup {
    Literal(Ipv4Addr),
    Query(SocketHandle, QueryHandle),
}

impl Lookup {
    /// `name` may be an address. `attempt` counts from 1, and rotates among DHCP's DNS servers.
    pub fn start(name: &str, attempt: u64, host: &mut Host) -> Result<Self, Cause> {
        if let Ok(address) = name.parse() {
            return Ok(Self::Literal(address));
        }
        let index = ((attempt as usize).wrapping_sub(1)).checked_rem(host.dns_servers.len());
        let server = index.map(|index| host.dns_servers[index]);
        // A home router is usually a DNS server too.
        let server = server
            .filter(|&server| is_unicast(server))
            .or(host.gateway());
        // smoltcp resolves `.local` by multicast, with no server.
        if server.is_none() && !name.ends_with(".local") {
            return Err(cause!("there is no DNS server; give the broker's address"));
        }
        let mut socket = dns::Socket::new(server.map(Into::into).as_slice(), vec![]);
        let query = socket.start_query(host.interface.context(), name, DnsQueryType::A);
        let query = query.map_err(|_| not_found())?;
        Ok(Self::Query(host.sockets.add(socket), query))
    }

    /// The result, once there is one. It is returned only once.
    pub fn poll(self, host: &mut Host) -> Option<Result<Ipv4Addr, Cause>> {
        let (socket, query) = match self {
            Self::Literal(address) => return Some(Ok(address)),
            Self::Query(socket, query) => (socket, query),
        };
        let result = (host.sockets.get_mut::<dns::Socket>(socket)).get_query_result(query);
        match result.as_deref() {
            Err(GetQueryResultError::Pending) => None,
            Ok(&[IpAddress::Ipv4(address), ..]) => Some(Ok(address)),
            _ => Some(Err(not_found())),
        }
    }

    pub fn end(self, host: &mut Host) {
        if let Self::Query(socket, _) = self {
            host.sockets.remove(socket);
        }
    }
}

fn not_found() -> Cause {
    cause!("no address was found for that name")
}
