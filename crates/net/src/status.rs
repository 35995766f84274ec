//! Reports the network's state in the log, in `status` and on the panel.

use alloc::format;
use alloc::string::String;
use core::fmt::Display;
use core::net::Ipv4Addr;

use barelcd::Instant;
use barelcd_app::settings::NetworkSettings;
use barelcd_app::{App, Board};
use barelcd_link::{Link, Status};
use smoltcp::wire::EthernetAddress;

use crate::address::{Conflict, DHCP_TIMEOUT};
use crate::app::AppApi;
use crate::services::{self, console};
use crate::stack::{IpState, Stack};

const STATE_KEY: &str = "network";
const ADDRESS_KEY: &str = "network address";
const NAME_KEY: &str = "network name";
const MAC_KEY: &str = "network MAC";

/// Reports that this board's Ethernet has no driver.
pub fn report_unsupported<B: Board>(app: &mut App<B>) {
    app.log(format_args!(
        "network: lcd.net is not supported on a Pi 4, so it stays off"
    ));
    app.report(STATE_KEY, format_args!("unsupported"));
    // The text just fits a 16x2.
    app.announce(Some("lcd.net is not supported (Pi 4)"));
}

/// It remembers what was last reported, so that only changes are logged.
#[derive(Default)]
pub struct StatusReporter {
    link: Option<Status>,
    devices: Option<[Option<(u16, u16)>; 4]>,
    state: Option<IpState>,
    conflict: Option<Conflict>,
    /// The address that was shown on the panel, and has since been removed from it.
    dismissed: Option<Ipv4Addr>,
    announced: Option<Ipv4Addr>,
}

impl StatusReporter {
    /// Returns whether anything has changed.
    pub fn update(
        &mut self,
        app: &mut dyn AppApi,
        settings: &NetworkSettings,
        link: &dyn Link,
        stack: Option<&Stack>,
        now: Instant,
    ) -> bool {
        let status = link.status();
        let (state, conflict) = (
            stack.map(|it| it.state(now)),
            stack.and_then(Stack::conflict),
        );
        // The registers differ between retries, but another device is worth another line.
        let devices = link.failure_details().map(|details| details.devices);
        let has_link_changed = (Some(status), devices) != (self.link, self.devices);
        if !has_link_changed && (state, conflict) == (self.state, self.conflict) {
            return false;
        }
        if has_link_changed {
            self.devices = devices;
            app.log(format_args!("{status}"));
            if let Some(details) = link.failure_details() {
                app.log(format_args!("{details}"));
            }
        }
        let name = stack
            .and_then(Stack::name)
            .map(|name| format!("{name}.local"));
        if let Some(state) = state.filter(|_| state != self.state) {
            log_state(app, self.state, state, name.as_deref().unwrap_or_default());
        }
        if let Some(Conflict { mac, address }) = conflict.filter(|_| conflict != self.conflict) {
            let mac = format_mac(mac);
            app.log(format_args!(
                "network: the device {mac} also uses {address}"
            ));
        }
        (self.link, self.state, self.conflict) = (Some(status), state, conflict);

        let (word, subnet) = match state {
            None => (status.word(), None),
            Some(IpState::DhcpPending) => ("dhcp", None),
            Some(IpState::DhcpTimedOut) => ("no-dhcp", None),
            Some(IpState::Probing) => ("starting", None),
            Some(IpState::Up { config, .. }) => ("up", Some(config.subnet)),
        };
        report(app, STATE_KEY, Some(conflict.map_or(word, |_| "conflict")));
        report(app, ADDRESS_KEY, subnet);
        app.set_ip_address(subnet.map(|subnet| subnet.address()));
        report(app, NAME_KEY, name.as_ref());
        report(app, MAC_KEY, stack.map(|stack| format_mac(stack.mac)));
        self.announce(
            app,
            subnet.map(|subnet| subnet.address()),
            &name.unwrap_or_default(),
        );
        if subnet.is_none() {
            services::report_no_network(settings, app);
        }
        true
    }

    /// Shows the address as an overlay, unless that same address has been dismissed before.
    fn announce(&mut self, app: &mut dyn AppApi, address: Option<Ipv4Addr>, name: &str) {
        if self.announced.is_some() && !app.is_announcing() {
            self.dismissed = self.announced;
        }
        self.announced = address.filter(|_| address != self.dismissed);
        let geometry = app.settings().module().geometry;
        let text = self.announced.map(|address| {
            match geometry.rows() > 1 && name.len() <= geometry.columns().into() {
                true => format!("{address}\n{name}"),
                false => format!("{address}"),
            }
        });
        app.announce(text.as_deref());
    }
}

fn report(app: &mut dyn AppApi, key: &'static str, value: Option<impl Display>) {
    match value {
        Some(value) => app.report(key, format_args!("{value}")),
        None => app.report(key, format_args!("none")),
    }
}

fn log_state(app: &mut dyn AppApi, before: Option<IpState>, state: IpState, name: &str) {
    let (old_config, old_renames) = match before {
        Some(IpState::Up { config, renames }) => (Some(config), renames),
        _ => (None, 0),
    };
    match state {
        IpState::DhcpPending if old_config.is_some() => {
            app.log(format_args!("dhcp: the lease has ended; asking again"));
        }
        IpState::DhcpPending if before.is_none() => {
            app.log(format_args!("dhcp: asking for an address"))
        }
        IpState::DhcpPending | IpState::Probing => {}
        IpState::DhcpTimedOut => app.log(format_args!(
            "dhcp: no server gave an address in {} s; trying again",
            DHCP_TIMEOUT.as_secs()
        )),
        IpState::Up { config, renames } => {
            let (address, port) = (config.subnet.address(), console::SERVICE.port);
            if old_config != Some(config) {
                app.log(format_args!(
                    "network: up at http://{address}/ and http://{name}/, console on port {port}"
                ));
            }
            if renames > old_renames {
                app.log(format_args!(
                    "mdns: another device has that name, so this is {name}; set lcd.name"
                ));
            }
        }
    }
}

/// Formats a MAC address with colons, as routers and `ip link` do.
fn format_mac(mac: EthernetAddress) -> String {
    format!("{mac}").replace('-', ":")
}
