//! Reports the network's state in the log, in `status` and on the panel.

use alloc::format;
use alloc::string::String;
use core::fmt::Display;

use barelcd_app::settings::NetworkSettings;
use barelcd_app::{App, Board};
use barelcd_link::Status;
use smoltcp::wire::EthernetAddress;

use crate::address::DHCP_TIMEOUT;
use crate::app::AppApi;
use crate::host::IpConfig;
use crate::services::{console, mqtt};
use crate::stack::{IpState, Stack};

const STATE_KEY: &str = "network";
const ADDRESS_KEY: &str = "network address";
const NAME_KEY: &str = "network name";
const MAC_KEY: &str = "network MAC";

/// For a board whose Ethernet has no driver.
pub fn report_unsupported<B: Board>(app: &mut App<B>) {
    app.log(format_args!(
        "network: lcd.net is not supported on a Pi 4, so it stays off"
    ));
    app.report(STATE_KEY, format_args!("unsupported"));
    // It just fits a 16x2.
    app.announce(Some("lcd.net is not supported (Pi 4)"));
}

#[derive(Default)]
pub struct StatusReporter {
    link: Option<Status>,
    state: Option<IpState>,
    /// The address that the user has seen, and drawn over.
    dismissed: Option<IpConfig>,
    announced: Option<IpConfig>,
}

impl StatusReporter {
    /// Returns whether anything has changed.
    pub fn update(
        &mut self,
        app: &mut dyn AppApi,
        settings: &NetworkSettings,
        link: Status,
        stack: Option<&Stack>,
    ) -> bool {
        let state = stack.map(Stack::state);
        if (Some(link), state) == (self.link, self.state) {
            return false;
        }
        if self.link != Some(link) {
            app.log(format_args!("{link}"));
        }
        if let Some(stack) = stack {
            log(app, self.state, stack);
        }
        (self.link, self.state) = (Some(link), state);

        let (word, config) = match state {
            None => (link.word(), None),
            Some(IpState::DhcpPending) => ("dhcp", None),
            Some(IpState::DhcpTimedOut) => ("no-dhcp", None),
            Some(IpState::Up {
                config,
                conflicting_mac,
                ..
            }) => (conflicting_mac.map_or("up", |_| "conflict"), Some(config)),
        };
        let name = stack
            .filter(|_| config.is_some())
            .map(|stack| format!("{}.local", stack.host.name));
        report(app, STATE_KEY, Some(word));
        report(app, ADDRESS_KEY, config.map(|config| config.subnet));
        report(app, NAME_KEY, name.as_ref());
        report(app, MAC_KEY, stack.map(|stack| format_mac(stack.host.mac)));
        self.announce(app, config, &name.unwrap_or_default());
        if settings.mqtt.is_some() && config.is_none() {
            mqtt::report_no_network(app);
        }
        true
    }

    /// Shows the address as an overlay, unless the user has already drawn over that same address.
    fn announce(&mut self, app: &mut dyn AppApi, config: Option<IpConfig>, name: &str) {
        if self.announced.is_some() && !app.is_announcing() {
            self.dismissed = self.announced;
        }
        let address = |config: IpConfig| config.subnet.address();
        self.announced =
            config.filter(|&config| self.dismissed.map(address) != Some(address(config)));
        let geometry = app.settings().module().geometry;
        let text = self.announced.map(address).map(|address| {
            match geometry.rows() > 1 && name.len() <= geometry.columns().into() {
                true => format!("{address}\n{name}"),
                false => format!("{address}"),
            }
        });
        app.announce(text.as_deref());
    }
}

fn report(app: &mut dyn AppApi, name: &'static str, value: Option<impl Display>) {
    match value {
        Some(value) => app.report(name, format_args!("{value}")),
        None => app.report(name, format_args!("none")),
    }
}

fn log(app: &mut dyn AppApi, before: Option<IpState>, stack: &Stack) {
    let (old_config, old_renames, old_conflict) = match before {
        Some(IpState::Up {
            config,
            renames,
            conflicting_mac,
        }) => (Some(config), renames, conflicting_mac),
        _ => (None, 0, None),
    };
    let name = &stack.host.name;
    match stack.state() {
        IpState::DhcpPending if old_config.is_some() => {
            app.log(format_args!("dhcp: the lease has ended; asking again"));
        }
        IpState::DhcpPending => app.log(format_args!("dhcp: asking for an address")),
        IpState::DhcpTimedOut => app.log(format_args!(
            "dhcp: no server gave an address in {} s; trying again",
            DHCP_TIMEOUT.as_secs()
        )),
        IpState::Up {
            config,
            renames,
            conflicting_mac,
        } => {
            let address = config.subnet.address();
            if old_config != Some(config) {
                app.log(format_args!(
                    "network: up at http://{address}/ and http://{name}.local/, console on port {}",
                    console::SERVICE.port
                ));
            }
            if renames > old_renames {
                app.log(format_args!(
                    "mdns: another device has that name, so this is {name}.local; set lcd.name"
                ));
            }
            if let Some(conflicting_mac) = conflicting_mac.filter(|_| old_conflict.is_none()) {
                let conflicting_mac = format_mac(conflicting_mac);
                app.log(format_args!(
                    "network: the device {conflicting_mac} also uses {address}"
                ));
            }
        }
    }
}

/// As routers and `ip link` write it.
fn format_mac(mac: EthernetAddress) -> String {
    format!("{mac}").replace('-', ":")
}
