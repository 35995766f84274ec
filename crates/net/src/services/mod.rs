//! The tables of services. A new service is a module here and one entry.

pub mod console;
mod http;
mod mdns;
pub mod mqtt;

use alloc::boxed::Box;

use barelcd_app::settings::NetworkSettings;

use crate::service::{Context, Service};
use crate::tcp::{Server, TcpService};

/// Starts a service once the board has an address. Returns `None` if the settings leave it off.
type Start = fn(&NetworkSettings, &mut Context<'_>) -> Option<Box<dyn Service>>;

/// They are polled in this order.
pub const SERVICES: &[Start] = &[start_tcp_server, mqtt::start, mdns::start];

/// These share the TCP server's connections, memory and rate limit.
const TCP_SERVICES: &[TcpService] = &[http::SERVICE, console::SERVICE];

fn start_tcp_server(settings: &NetworkSettings, _: &mut Context<'_>) -> Option<Box<dyn Service>> {
    Some(Box::new(Server::new(TCP_SERVICES, settings)))
}
