//! The LAN inside a test's namespace: a bridge, a tap for each board, and the peers.
//!
//! The bridge has the addresses [`SERVER`], [`BROKER`] and [`ROUTER`]. `second` is another
//! interface on the LAN, for a peer that needs a MAC address of its own.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::net::Ipv4Addr;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use barelcd_sim::{Circuit, VisibleScreen};
use barelcd_tests::{Boot, Guest, MS};

pub const SERVER: &str = "192.168.77.1";
pub const BROKER: &str = "192.168.77.2";
pub const ROUTER: &str = "192.168.77.254";
/// The setting for a board at [`FIXED_ADDRESS`].
pub const FIXED: &str = "lcd.net=192.168.77.50/24,192.168.77.254";
pub const FIXED_ADDRESS: &str = "192.168.77.50";
pub const POOL: &str = "--dhcp-range=192.168.77.100,192.168.77.149,10m";
pub const TOKEN: &str = "a-token-for-the-lan-tests";
/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(90);

const SET_UP: &str = r#"
mount -n -t tmpfs tmpfs /run
mkdir -p /run/dbus /run/avahi-daemon /run/etc
cd /run/etc
printf 'nameserver 192.168.77.1\nsearch lan\n' >resolv.conf
printf 'passwd: files\ngroup: files\nhosts: files mdns_minimal [NOTFOUND=return] dns\n' >nsswitch.conf
# A user namespace has only one user.
printf '%s:x:0:0::/:/bin/false\n' root avahi nobody >passwd
printf '%s:x:0:\n' root avahi nogroup >group
for file in *; do [ ! -e "/etc/$file" ] || mount -n --bind "$file" "/etc/$file"; done
cd /proc/sys/net/ipv4
echo 1 >ip_forward; echo 1 >conf/all/arp_ignore; echo 0 >conf/all/rp_filter; echo 0 >conf/default/rp_filter
ip -batch - <<END
link set lo up
link add br0 address 02:00:00:00:77:01 type bridge forward_delay 0 mcast_snooping 0
address add 192.168.77.1/24 brd + dev br0
address add 192.168.77.2/24 brd + dev br0
address add 192.168.77.254/24 brd + dev br0
link set br0 up
route add 224.0.0.0/4 dev br0
link add port type veth peer name second address 02:00:00:00:77:02
link set port master br0 up
link set second up
END
"#;

pub struct Network {
    peers: BTreeMap<&'static str, Child>,
    boards: u8,
}

impl Network {
    pub fn new() -> Self {
        shell(SET_UP);
        Self {
            peers: BTreeMap::new(),
            boards: 0,
        }
    }

    /// Boots a board on a new tap, up to its prompt.
    pub fn boot(&mut self, settings: &str, circuit: Circuit) -> Guest {
        let number = self.boards;
        self.boards += 1;
        shell(&format!(
            "ip tuntap add tap{number} mode tap; ip link set tap{number} master br0 up"
        ));
        let tap = format!("tap,id=lan,ifname=tap{number},script=no,downscript=no");
        let adapter = format!("usb-net,netdev=lan,mac={}", board_mac(number));
        let boot = Boot::new(&format!("lcd.demo=off lcd.hdmi=off {settings}"), circuit);
        boot.buttons()
            .qemu_args(["-netdev", &tap, "-device", &adapter])
            .start()
    }

    /// Boots a board with a 16x2, and waits until it has an address.
    pub fn boot_online(&mut self, settings: &str) -> (Guest, Ipv4Addr) {
        let mut board = self.boot(settings, Circuit::default());
        let address = wait_for_address(&mut board);
        (board, address)
    }

    /// Starts or restarts a peer, and waits until its output contains `ready`.
    #[track_caller]
    pub fn start(&mut self, name: &'static str, command_line: &str, ready: &str) {
        self.stop(name);
        let log = File::create(format!("/run/{name}.log")).unwrap();
        let mut command = Command::new("sh");
        command
            .args(["-c", &format!("exec {command_line}")])
            .stdin(Stdio::null());
        let child = command
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn()
            .unwrap();
        let child = self.peers.entry(name).or_insert(child);
        wait_until(&format!("{name} to start"), || {
            assert!(child.try_wait().unwrap().is_none(), "{name} has exited");
            log_of(name).contains(ready)
        });
    }

    pub fn stop(&mut self, name: &str) {
        if let Some(mut child) = self.peers.remove(name) {
            _ = child.kill();
            _ = child.wait();
        }
    }

    /// DHCP and DNS for the domain `lan`. `options` must give a `--dhcp-range`.
    pub fn dnsmasq(&mut self, options: &str) {
        let command = format!(
            "dnsmasq --no-daemon --conf-file=/dev/null --no-resolv --no-hosts --no-ping --log-queries \
             --dhcp-leasefile=/run/leases --interface=br0 --except-interface=lo --bind-interfaces \
             --dhcp-authoritative --domain=lan --local=/lan/ {options}"
        );
        self.start("dnsmasq", &command, "cleared cache");
    }

    pub fn avahi(&mut self, host_name: &str) {
        let bus = file(
            "dbus.conf",
            r#"<busconfig><type>system</type><auth>EXTERNAL</auth>
            <listen>unix:path=/run/dbus/system_bus_socket</listen>
            <policy context="default"><allow user="*"/><allow own="*"/>
            <allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"#,
        );
        let options = "--nofork --nopidfile --nosyslog --print-address";
        self.start(
            "dbus",
            &format!("dbus-daemon --config-file={bus} {options}"),
            "unix:",
        );
        let configuration = file(
            "avahi.conf",
            &format!(
                "[server]\nhost-name={host_name}\nallow-interfaces=br0\n[wide-area]\nenable-wide-area=no\n"
            ),
        );
        let options = "--no-drop-root --no-chroot --no-rlimits";
        self.start(
            "avahi",
            &format!("avahi-daemon --file={configuration} {options}"),
            "Server startup complete",
        );
    }

    /// An anonymous broker, on every address of the bridge.
    pub fn mosquitto(&mut self) {
        let configuration = file(
            "mosquitto.conf",
            "user root\nlistener 1883\nallow_anonymous true\n",
        );
        self.start(
            "mosquitto",
            &format!("mosquitto -v -c {configuration}"),
            " running",
        );
    }

    /// Makes a host at 10.9.0.2 behind [`ROUTER`], on a link that forwards at most `mtu` bytes.
    /// Returns the prefix that runs a command there.
    pub fn host_behind_router(&mut self, mtu: u16) -> String {
        self.start(
            "remote",
            "unshare --net sh -c 'echo ready; exec sleep 600'",
            "ready",
        );
        let process = self.peers["remote"].id();
        let prefix = format!("nsenter --target {process} --net");
        shell(&format!(
            "ip link add near mtu {mtu} type veth peer name far mtu 1500 netns {process}
             ip address add 10.9.0.1/24 dev near; ip link set near up
             {prefix} ip address add 10.9.0.2/24 dev far; {prefix} ip link set far up
             {prefix} ip route add default via 10.9.0.1"
        ));
        prefix
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        for name in self.peers.keys().filter(|_| thread::panicking()) {
            let log = log_of(name);
            let lines: Vec<_> = log.lines().collect();
            eprintln!(
                "--- {name}\n{}",
                lines[lines.len().saturating_sub(25)..].join("\n")
            );
        }
    }
}

pub fn board_mac(number: u8) -> String {
    format!("40:00:00:00:00:1{number}")
}

/// All that a peer has printed.
pub fn log_of(peer: &str) -> String {
    String::from_utf8_lossy(&fs::read(format!("/run/{peer}.log")).unwrap()).into_owned()
}

/// Writes a file that only this namespace sees, and returns its path.
pub fn file(name: &str, contents: &str) -> String {
    let path = format!("/run/{name}");
    fs::write(&path, contents).unwrap();
    path
}

pub fn try_shell(script: &str) -> Output {
    Command::new("sh")
        .args(["-ec", script])
        .stdin(Stdio::null())
        .output()
        .unwrap()
}

/// Runs a script that must succeed, and returns its standard output.
#[track_caller]
pub fn shell(script: &str) -> String {
    let output = try_shell(script);
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(
        output.status.success(),
        "{script}\n{}\n{stdout}{stderr}",
        output.status
    );
    stdout.into_owned()
}

/// A curl command line that prints the body and then the status.
pub fn curl(arguments: &str) -> String {
    format!(
        "curl --disable --silent --show-error --max-time 60 --write-out ' %{{http_code}}' {arguments}"
    )
}

/// The path of lcdctl, quoted. Cargo puts it in the folder above that of the tests.
pub fn lcdctl() -> String {
    let path = env::current_exe()
        .unwrap()
        .parent()
        .unwrap()
        .with_file_name("lcdctl");
    format!("'{}'", path.display().to_string().replace('\'', r"'\''"))
}

#[track_caller]
pub fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    let deadline = Instant::now() + TIMEOUT;
    while !is_done() {
        assert!(Instant::now() < deadline, "timed out waiting for {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

#[track_caller]
pub fn wait_for_address(board: &mut Guest) -> Ipv4Addr {
    board.wait_for_log("network: up at ");
    let address = board.status("network address");
    address
        .split(['/', ' '])
        .next()
        .unwrap()
        .parse()
        .expect(&address)
}

/// Waits until a line of `status` contains `part`, and returns its value.
#[track_caller]
pub fn wait_for_status(board: &mut Guest, key: &str, part: &str) -> String {
    board.wait_for(&format!("`{part}` in the status of {key}"), |board| {
        board.run_until(board.now() + 200 * MS);
        Some(board.status(key)).filter(|value| value.contains(part))
    })
}

/// The rows without their outer spaces, joined by `|`, without empty rows at the end.
pub fn text(screen: &VisibleScreen) -> String {
    let rows: Vec<_> = screen
        .text()
        .iter()
        .map(|row| row.trim().to_owned())
        .collect();
    rows.join("|").trim_end_matches('|').to_owned()
}

/// Waits until the pins show a screen that matches. The network keeps the CPU from sleeping for
/// long, so this also sees screens in the middle of an update.
#[track_caller]
pub fn wait_for_panel(
    board: &mut Guest,
    what: &str,
    matches: impl Fn(&VisibleScreen) -> bool,
) -> VisibleScreen {
    board.wait_for(what, |board| {
        board.run_until(board.now() + 5 * MS);
        Some(board.panel().screen()).filter(&matches)
    })
}

#[track_caller]
pub fn wait_for_text(board: &mut Guest, expected: &str) -> VisibleScreen {
    wait_for_panel(board, &format!("`{expected}`"), |screen| {
        text(screen) == expected
    })
}
