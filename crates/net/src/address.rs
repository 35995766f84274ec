//! The source of the board's address: DHCP, or the settings. There is no link-local fallback.

use alloc::boxed::Box;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::settings::Addressing;
use smoltcp::iface::SocketHandle;
use smoltcp::socket::dhcpv4::{self, Event, RetryConfig};
use smoltcp::time;
use smoltcp::wire::{DhcpOption, Ipv4Cidr};

use crate::frames::is_unicast;
use crate::host::{Host, IpConfig};

/// After this long without a lease, the user is told. The client keeps trying.
pub const DHCP_TIMEOUT: Duration = Duration::from_secs(10);
/// RFC 2131's first interval. A server may take 3 s to check that an address is free, and an offer
/// counts only until the next try.
const DISCOVER_INTERVAL: time::Duration = time::Duration::from_secs(4);
const REQUEST_INTERVAL: time::Duration = time::Duration::from_secs(2);
const HOST_NAME_OPTION: u8 = 12;

pub type Hostname = &'static [DhcpOption<'static>];

/// smoltcp only borrows its options, so these few bytes are never freed.
pub fn hostname(name: &str) -> Hostname {
    Box::leak(Box::new([DhcpOption {
        kind: HOST_NAME_OPTION,
        data: Box::leak(name.as_bytes().into()),
    }]))
}

pub struct AddressSource {
    pub config: Option<IpConfig>,
    pub dhcp_socket: Option<SocketHandle>,
    /// When to tell the user, if there is no lease by then.
    pub timeout_at: Instant,
}

impl AddressSource {
    pub fn new(addressing: Addressing, hostname: Hostname, host: &mut Host, now: Instant) -> Self {
        let (config, dhcp_socket) = match addressing {
            Addressing::Fixed {
                address,
                prefix,
                gateway,
            } => {
                let subnet = Ipv4Cidr::new(address, prefix);
                (Some(IpConfig { subnet, gateway }), None)
            }
            _ => {
                let (mut socket, mut retries) = (dhcpv4::Socket::new(), RetryConfig::default());
                retries.discover_timeout = DISCOVER_INTERVAL;
                retries.initial_request_timeout = REQUEST_INTERVAL;
                socket.set_retry_config(retries);
                socket.set_outgoing_options(hostname);
                (None, Some(host.sockets.add(socket)))
            }
        };
        Self {
            config,
            dhcp_socket,
            timeout_at: now + DHCP_TIMEOUT,
        }
    }

    pub fn poll(&mut self, host: &mut Host, now: Instant) {
        let socket = (self.dhcp_socket).map(|handle| host.sockets.get_mut(handle));
        match socket.and_then(dhcpv4::Socket::poll) {
            Some(Event::Configured(lease)) => {
                host.dns_servers = lease.dns_servers.to_vec();
                self.config = Some(IpConfig {
                    subnet: lease.address,
                    // smoltcp panics on a route through a gateway that is not unicast.
                    gateway: lease.router.filter(|&router| is_unicast(router)),
                });
            }
            Some(Event::Deconfigured) => {
                (self.config, self.timeout_at) = (None, now + DHCP_TIMEOUT)
            }
            None => {}
        }
    }
}
