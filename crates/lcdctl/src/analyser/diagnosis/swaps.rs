//! Diagnoses swapped lines.

use barelcd_sim::{Capture, Replay, Transfer};

use super::Diagnosis;
use crate::analyser::likelihood::has_lost_text;
use crate::analyser::order::{LineOrder, OrderSearch, changing_channels, is_high, strobes};
use crate::analyser::source::OpenCapture;
use crate::analyser::{i2c, playback, units};

/// The score by which another order must win: if it removes unusual bytes, and if it does not.
const MARGIN: i32 = 12;
const WIDE_MARGIN: i32 = 40;
/// The penalty for each line that another order moves.
const PENALTY_PER_MOVE: i32 = 2;

type Lines = Vec<(&'static str, usize)>;

impl Diagnosis {
    pub(super) fn check_swaps(&mut self, opened: &OpenCapture, transfers: &[Transfer]) {
        let OpenCapture {
            capture, mapping, ..
        } = opened;
        let found = match mapping.order(capture) {
            Some(named) => better_order(capture, &named, transfers),
            None => better_i2c(opened),
        };
        let Some((swap, moved)) = found else { return };
        self.faults.push(format!(
            "{swap}. If only the probes are, add {} to this command",
            units::channel_option(capture, &moved)
        ));
        let mut right = mapping.rewired(capture, moved);
        let replay = right.infer(capture).and_then(|()| right.replay(capture));
        let last_screen =
            |replay: Replay| playback::through(&replay, replay.simulator(), |_| {}).screen();
        self.intended = replay.ok().map(last_screen);
    }
}

fn better_i2c(opened: &OpenCapture) -> Option<(String, Lines)> {
    let OpenCapture {
        capture,
        mapping,
        replay,
        ..
    } = opened;
    let moved = vec![
        ("SCL", mapping.channel(capture, "SDA")?),
        ("SDA", mapping.channel(capture, "SCL")?),
    ];
    let swapped = mapping
        .rewired(capture, moved.clone())
        .replay(capture)
        .ok()?;
    let needed = 4 * i2c::acked_bytes(replay) + i2c::MIN_ACKED_BYTES;
    (i2c::acked_bytes(&swapped) >= needed).then(|| ("SCL and SDA are swapped".to_owned(), moved))
}

fn better_order(
    capture: &Capture,
    named: &LineOrder,
    transfers: &[Transfer],
) -> Option<(String, Lines)> {
    let samples = capture.samples();
    let moved = |order: &LineOrder| -> Lines {
        let pairs = order.lines().zip(named.lines());
        pairs
            .filter(|(new, old)| new != old)
            .map(|(new, _)| new)
            .collect()
    };
    let penalty = |order: &LineOrder| {
        let pairs = order.lines().zip(named.lines());
        PENALTY_PER_MOVE * pairs.filter(|(new, old)| new != old).count() as i32
    };
    let search = OrderSearch {
        samples,
        channels: &named
            .lines()
            .map(|(_, channel)| channel)
            .collect::<Vec<_>>(),
        data_lines: named.data.len(),
        has_rw: named.rw.is_some(),
        penalty: &penalty,
    };
    let (best, score) = search.run()?;
    let (before, after) = (named.likelihood(samples), best.likelihood(samples));
    let margin = match before.unusual > after.unusual || before.bytes * 2 < after.bytes {
        true => MARGIN.max(after.bytes / 4),
        false => WIDE_MARGIN.max(after.bytes),
    };
    let is_better = after.is_convincing() && score - before.gain >= margin;
    // With a dead line every order is wrong, and the best of them proves nothing.
    let changing_channels = changing_channels(strobes(samples, best.e));
    // ASCII text never sets DB7 of an 8-bit bus.
    let top_may_rest = best.data.len() == 8 && !has_lost_text(transfers);
    let is_dead = |&(line, channel): &(&str, usize)| {
        !(is_high(changing_channels, channel) || line == "DB7" && top_may_rest)
    };
    let has_dead_line = best
        .data_lines()
        .chain([("RS", best.rs)])
        .any(|line| is_dead(&line));
    (is_better && !has_dead_line).then(|| (describe(named, &best, &moved(&best)), moved(&best)))
}

fn describe(named: &LineOrder, best: &LineOrder, moved: &Lines) -> String {
    if let [(one, _), (other, _)] = moved[..] {
        return format!("{one} and {other} are swapped");
    }
    if moved.len() == named.data.len() && best.data.iter().rev().eq(&named.data) {
        return format!(
            "{} to DB7 are swapped end for end, in reversed order",
            moved[0].0
        );
    }
    let place = |&(line, channel): &(&str, usize)| {
        let wire = named.lines().find(|&(_, on)| on == channel);
        format!(
            "{line}'s signal is on {}",
            wire.map_or("?", |(wire, _)| wire)
        )
    };
    let places: Vec<_> = moved.iter().map(place).collect();
    format!("lines are swapped: {}", places.join(", "))
}
