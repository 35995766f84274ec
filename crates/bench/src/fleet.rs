//! Many displays on one Mosquitto. Unlike all else here, this runs on the wall clock.
//!
//! Each is the firmware built for the host, from its TCP stack to a simulated panel on its pins.
//! Its virtual clock is kept in step with the wall clock, and its connection is relayed to loopback.

use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use barelcd_sim::Circuit;
use barelcd_test_kit::net::lan::{StreamId, address};
use barelcd_test_kit::net::rig::NetworkRig;
use barelcd_tests::Mosquitto;

use crate::targets::{Limit, Targets};

const DISPLAYS: usize = 200;
const PUBLISHES: u8 = 20;
const OUTAGES: [u64; 2] = [0, 5];
/// After this long a connection counts as stable, and is retried without backoff.
const SETTLING: Duration = Duration::from_secs(10);
const TIMEOUT: Duration = Duration::from_secs(120);
const TOPIC: &str = "barelcd/all/text";
/// Where the displays see the broker.
const HOST: u8 = 2;
const PORT: u16 = 1883;

pub fn report(targets: &mut Targets) -> Result<()> {
    let mut broker = Mosquitto::start().context("there is no Mosquitto")?;
    let mut fleet = Fleet {
        displays: (0..DISPLAYS).map(Display::boot).collect(),
        port: broker.port,
        start: Instant::now(),
    };
    let mut letters = b'A'..=b'Z';
    let mut publish = |fleet: &mut Fleet, broker: &Mosquitto| {
        let row = char::from(letters.next().context("too many texts")?)
            .to_string()
            .repeat(16);
        let (mut client, start) = (broker.subscribe("nothing"), Instant::now());
        client.retain(TOPIC, &row.repeat(2));
        fleet
            .run_until_all_show(&row)
            .map(|()| start.elapsed().as_secs_f64())
    };
    publish(&mut fleet, &broker)?;

    let mut times = Vec::new();
    for _ in 0..PUBLISHES {
        fleet.run(Duration::from_millis(230));
        times.push(publish(&mut fleet, &broker)?);
    }
    times.sort_by(f64::total_cmp);
    let (median, longest) = (times[times.len() / 2], times[times.len() - 1]);
    println!("\n{DISPLAYS} displays on one broker, in seconds of wall time");
    println!("  from a publish to the last screen: median {median:.3}, longest {longest:.3}");
    let name = format!("MQTT: publish to the last of {DISPLAYS} screens, s");
    targets.require(name, longest, Limit::Under(1.0));

    for outage in OUTAGES {
        fleet.run(SETTLING);
        broker.stop();
        fleet.run(Duration::from_secs(outage));
        broker.resume();
        let time = publish(&mut fleet, &broker)?;
        println!("  from the broker's return after {outage} s until all are back: {time:.3}");
    }
    Ok(())
}

struct Fleet {
    displays: Vec<Display>,
    port: u16,
    start: Instant,
}

impl Fleet {
    fn step(&mut self) {
        for display in &mut self.displays {
            display.relay(self.port);
            let now = self.start.elapsed().as_nanos() as u64;
            display.rig.run(now.saturating_sub(display.rig.now()));
            display.rig.lan.sent_by_board.clear();
        }
    }

    fn run(&mut self, time: Duration) {
        let start = Instant::now();
        while start.elapsed() < time {
            self.step();
        }
    }

    fn run_until_all_show(&mut self, row: &str) -> Result<()> {
        let start = Instant::now();
        while !(self.displays.iter()).all(|display| display.rig.rows() == [row, row]) {
            ensure!(start.elapsed() < TIMEOUT, "a display never showed {row}");
            self.step();
        }
        Ok(())
    }
}

struct Display {
    rig: NetworkRig,
    stream: StreamId,
    onward: Option<TcpStream>,
}

impl Display {
    fn boot(number: usize) -> Self {
        let settings = format!(
            "lcd.net=dhcp lcd.token=none lcd.name=lcd{number} lcd.mqtt={} lcd.user={} lcd.password={}",
            address(HOST),
            Mosquitto::USER,
            Mosquitto::PASSWORD
        );
        let mut rig = NetworkRig::boot(&settings, Circuit::default());
        Self {
            stream: rig.lan.listen(HOST, PORT),
            rig,
            onward: None,
        }
    }

    fn relay(&mut self, port: u16) {
        let stream = self.rig.lan.stream(self.stream);
        let mut relay_at_baud_rate = || {
            let onward = match &mut self.onward {
                None if stream.received.is_empty() => return Ok(()),
                None => {
                    let onward = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
                    onward.set_nonblocking(true)?;
                    onward.set_nodelay(true)?;
                    self.onward.insert(onward)
                }
                Some(onward) => onward,
            };
            if !stream.received.is_empty() {
                let count = onward.write(&stream.received)?;
                stream.received.drain(..count);
            }
            let mut buffer = [0; 2048];
            match onward.read(&mut buffer)? {
                0 => Err(ErrorKind::UnexpectedEof.into()),
                length => stream.unsent.write_all(&buffer[..length]),
            }
        };
        let has_failed =
            relay_at_baud_rate().is_err_and(|error| error.kind() != ErrorKind::WouldBlock);
        if has_failed || stream.ended_at.is_some() {
            (stream.closes, self.onward) = (true, None);
            self.stream = self.rig.lan.listen(HOST, PORT);
        }
    }
}
