//! The tables of services. A new service is a module here and one entry.

pub mod console;
mod http;
mod lcdproc;
mod mdns;
mod mqtt;
mod sntp;

use alloc::boxed::Box;

use barelcd_app::settings::{NetworkSettings, NtpServer};

use crate::app::AppApi;
use crate::service::{Context, Service, ServiceConfig};
use crate::tcp::{Server, TcpService};

/// Starts a service once the board has an address. Returns `None` if the settings leave it off.
type Start = fn(&ServiceConfig, &mut Context<'_>) -> Option<Box<dyn Service>>;

/// They are polled in this order.
pub const SERVICES: &[Start] = &[
    start_tcp_server,
    mqtt::start,
    sntp::start,
    lcdproc::start,
    mdns::start,
];

/// These share the TCP server's connections, memory and rate limit.
const TCP_SERVICES: &[TcpService] = &[http::SERVICE, console::SERVICE];

fn start_tcp_server(config: &ServiceConfig, _: &mut Context<'_>) -> Option<Box<dyn Service>> {
    Some(Box::new(Server::new(TCP_SERVICES, config)))
}

/// Updates the app for the services, none of which runs while the board has no address.
pub fn report_no_network(settings: &NetworkSettings, app: &mut dyn AppApi) {
    if settings.mqtt.is_some() {
        mqtt::report_no_network(app);
    }
    if let Some(allowed) = settings.lcdproc {
        lcdproc::report_disconnected(allowed, app);
    }
    if settings.ntp != NtpServer::Off {
        sntp::report_no_network(app);
    }
}
