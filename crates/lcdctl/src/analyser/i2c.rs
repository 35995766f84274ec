//! Lists the devices on a captured I2C bus, with their writes and acknowledges.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use barelcd_sim::{Probe, Replay};

use super::playback;

/// This many acknowledged bytes do not come from channels that are not SCL and SDA.
pub const MIN_ACKED_BYTES: u64 = 6;

#[derive(Clone, Copy, Default)]
pub struct I2cDevice {
    pub address: u8,
    /// Writes begun, and how many of them it acknowledged.
    pub writes: u64,
    pub acked_writes: u64,
    /// Bytes written after the address, and how many of them it acknowledged.
    pub bytes: u64,
    pub acked_bytes: u64,
    pub acked_reads: u64,
}

impl I2cDevice {
    /// Whether it acknowledged its address at least once.
    pub fn answers(&self) -> bool {
        self.acked_writes + self.acked_reads > 0
    }
}

fn probe<'a>(replay: &'a Replay, line: &str) -> Option<&'a Probe> {
    replay.probes().iter().find(|probe| probe.line == line)
}

pub fn is_used(replay: &Replay) -> bool {
    probe(replay, "SCL").is_some()
}

/// The busiest first.
pub fn devices(replay: &Replay) -> Vec<I2cDevice> {
    let (Some(scl), Some(sda)) = (probe(replay, "SCL"), probe(replay, "SDA")) else {
        return Vec::new();
    };
    let mut sim = replay.simulator();
    sim.record_bus_bytes();
    let (mut devices, mut addressed) = (BTreeMap::<u8, I2cDevice>::new(), None);
    let samples = replay.samples();
    for seen in playback::through(replay, sim, |_| {}).take_bus_bytes() {
        let later = &samples[samples.partition_point(|sample| sample.at <= seen.at)..];
        let Some(ninth_clock) = later.iter().find(|sample| scl.level(sample)) else {
            break;
        };
        let is_acked = !sda.level(ninth_clock);
        if seen.first {
            addressed = Some((seen.byte >> 1, seen.byte & 1 == 1));
        }
        let Some((address, is_read)) = addressed else {
            continue;
        };
        let device = devices.entry(address).or_insert(I2cDevice {
            address,
            ..I2cDevice::default()
        });
        if is_read {
            device.acked_reads += u64::from(seen.first && is_acked);
            continue;
        }
        let (sent, taken) = match seen.first {
            true => (&mut device.writes, &mut device.acked_writes),
            false => (&mut device.bytes, &mut device.acked_bytes),
        };
        *sent += 1;
        *taken += u64::from(is_acked);
    }
    let mut devices: Vec<_> = devices.into_values().collect();
    devices.sort_by_key(|device| Reverse((device.bytes, device.acked_writes, device.writes)));
    devices
}

/// How many bytes the busiest device acknowledged.
pub fn acked_bytes(replay: &Replay) -> u64 {
    devices(replay)
        .first()
        .map_or(0, |device| device.acked_bytes)
}
