//! QEMU's user-mode network, isolated except for ports forwarded from loopback.

use std::io::{self, BufReader};
use std::net::{Ipv4Addr, SocketAddr};
use std::os::unix::net::UnixStream;

use super::qmp;

/// The board's page and its console.
const GUEST_PORTS: [u16; 2] = [80, 2323];

/// QEMU's own network, with the id `lan`. Its DHCP server gives out 10.0.2.15. The guest can reach
/// nothing, and can be reached only from loopback, at [`Machine::forwarded`].
///
/// [`Machine::forwarded`]: crate::Machine::forwarded
#[derive(Clone, Debug, Default)]
pub struct Lan {
    lacks_adapter: bool,
    guest: Option<Ipv4Addr>,
    options: String,
}

impl Lan {
    /// Leaves out QEMU's CDC-ECM adapter, for a caller that attaches a device of its own.
    pub fn without_adapter(self) -> Self {
        Self {
            lacks_adapter: true,
            ..self
        }
    }

    /// Moves the network to where a guest with this fixed address expects it.
    pub fn around(self, guest: Ipv4Addr, prefix: u8) -> Self {
        // QEMU wants three addresses of its own, and takes no wider network than this.
        let prefix = prefix.clamp(4, 29);
        let base = guest.to_bits() & !(u32::MAX >> prefix);
        let first = if guest.to_bits() - base > 3 { 1 } else { 4 };
        let [net, host, dns, pool] =
            [0, first, first + 1, first + 2].map(|offset| Ipv4Addr::from_bits(base + offset));
        let guest = Some(guest);
        Self { guest, ..self }.option(&format!(
            "net={net}/{prefix},host={host},dns={dns},dhcpstart={pool}"
        ))
    }

    /// One more option of `-netdev user`, such as `guestfwd=...`.
    pub fn option(mut self, option: &str) -> Self {
        self.options.extend([",", option]);
        self
    }

    /// The system chooses the ports, so that no two machines can race for one. After a restart,
    /// `forwards` holds the ports to use again.
    pub(super) fn args(&self, forwards: &[(u16, SocketAddr)]) -> Vec<String> {
        let host_port = |port| {
            forwards
                .iter()
                .find(|forward| forward.0 == port)
                .map_or(0, |forward| forward.1.port())
        };
        let guest = self.guest.map(|guest| guest.to_string());
        let guest = guest.unwrap_or_default();
        let mut network = format!("user,id=lan,restrict=on,ipv6=off{}", self.options);
        network.extend(
            GUEST_PORTS
                .map(|port| format!(",hostfwd=tcp:127.0.0.1:{}-{guest}:{port}", host_port(port))),
        );
        let mut args = vec!["-netdev".into(), network];
        if !self.lacks_adapter {
            args.extend(["-device", "usb-net,netdev=lan"].map(Into::into));
        }
        args
    }
}

/// Each of the guest's ports, and where the host reaches it.
pub(super) fn forwards(qmp: &mut BufReader<UnixStream>) -> io::Result<Vec<(u16, SocketAddr)>> {
    let question = r#"{"command-line": "info usernet"}"#;
    let table = qmp::execute(qmp, "human-monitor-command", question)?;
    let forward = |row: &str| {
        let words: Vec<_> = row.split_whitespace().collect();
        let ["TCP[HOST_FORWARD]", _, host, port, _, guest_port, ..] = words[..] else {
            return None;
        };
        let address = SocketAddr::new(host.parse().ok()?, port.parse().ok()?);
        Some((guest_port.parse().ok()?, address))
    };
    Ok(table.split(r"\r\n").filter_map(forward).collect())
}
