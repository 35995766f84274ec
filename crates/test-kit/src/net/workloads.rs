//! Loads on the network stack over the real USB driver, for the tests and the benchmarks.

use std::net::Ipv4Addr;

use barelcd_net::Chip;
use barelcd_sim::{Circuit, PanelWiring};

use super::lan::udp_frame;
use super::rig::{LAPTOP, MS, NetworkRig, SECOND, request};

/// An SSDP datagram of the usual size, to its multicast MAC address.
fn multicast_frame() -> Vec<u8> {
    let mut frame = udp_frame(
        (99, 1900),
        (Ipv4Addr::new(239, 255, 255, 250), 1900),
        &[b'x'; 350],
    );
    frame[..6].copy_from_slice(&[0x01, 0x00, 0x5E, 0x7F, 0xFF, 0xFA]);
    frame
}

/// A board with a PCF8574 backpack, which gets a new screen on the UART every 10 ms. That is faster
/// than the bus can paint.
pub struct BusyPanel {
    pub rig: NetworkRig,
    screens: u64,
    next_screen_at: u64,
}

impl BusyPanel {
    pub fn start(chip: Chip) -> Self {
        let circuit = Circuit {
            wiring: PanelWiring::pcf8574(0x27),
            ..Circuit::default()
        };
        let rig = NetworkRig::online_over_usb(chip, "lcd.wiring=i2c", circuit);
        Self {
            next_screen_at: rig.now(),
            rig,
            screens: 0,
        }
    }

    /// Runs until `is_done`, for at most `nanos`. Returns whether it was done.
    pub fn run_until(
        &mut self,
        nanos: u64,
        mut is_done: impl FnMut(&mut NetworkRig) -> bool,
    ) -> bool {
        self.rig.run_until(nanos, |rig| {
            if rig.now() >= self.next_screen_at {
                (self.screens, self.next_screen_at) = (self.screens + 1, rig.now() + 10 * MS);
                let letter = char::from(b'A' + (self.screens % 26) as u8);
                rig.send_line(&format!("msg {}", letter.to_string().repeat(32)));
            }
            is_done(rig)
        })
    }

    /// The number of frames taken from the chip in one second, while more are always waiting.
    pub fn frames_per_second(&mut self) -> usize {
        const OFFERED: usize = 10_000;
        self.run_until(100 * MS, |_| false);
        let cable = self.rig.usb.as_ref().unwrap().cable.clone();
        cable
            .wire()
            .to_chip
            .extend(vec![multicast_frame(); OFFERED]);
        self.run_until(SECOND, |_| false);
        OFFERED - std::mem::take(&mut cable.wire().to_chip).len()
    }

    /// The nanoseconds until a new connection has its HTTP response, among 500 multicast frames a second.
    pub fn http_wait_among_multicast(&mut self) -> u64 {
        let (start, mut injected) = (self.rig.now(), 0);
        let mut inject = |rig: &mut NetworkRig| {
            while injected < (rig.now() - start) / (2 * MS) {
                injected += 1;
                rig.lan.inject(multicast_frame());
            }
        };
        self.run_until(SECOND, |rig| {
            inject(rig);
            false
        });
        let asked_at = self.rig.now();
        let stream = self.rig.open(LAPTOP, 80, request("GET /api/ping", &[], ""));
        self.run_until(10 * SECOND, |rig| {
            inject(rig);
            rig.lan.stream(stream).received.starts_with(b"HTTP/1.1 200")
        });
        self.rig.now() - asked_at
    }
}

/// Eight consoles pipeline `help` and read every reply. Returns the nanoseconds until a new
/// connection has its HTTP response, and the number of replies that each console had by then.
pub fn http_wait_beside_busy_consoles(rig: &mut NetworkRig) -> (u64, [usize; 8]) {
    let consoles =
        [10, 11, 12, 13, 14, 15, 16, 17].map(|host| rig.open(host, 2323, "help\n".repeat(5000)));
    rig.run(100 * MS);
    let start = rig.now();
    assert_eq!(rig.fetch("GET /api/status", &[], "").status, 200);
    let replies = consoles.map(|console| {
        String::from_utf8_lossy(&rig.lan.stream(console).received)
            .matches("\nok\r\n")
            .count()
    });
    (rig.now() - start, replies)
}
