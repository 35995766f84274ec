//! Diagnoses timing: which violations matter, and which panel speeds the waits allow.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use barelcd_app::settings::Settings;
use barelcd_sim::{Meaning, Moment, Nanos, Origin, Replay, Rule, Speed, Transfer, Violation};

use super::Diagnosis;
use crate::analyser::source::OpenCapture;
use crate::analyser::units::count;
use crate::analyser::{i2c, playback};
use crate::panel;

/// Violations of one minimum.
pub struct ViolationGroup {
    pub first: Violation,
    pub count: u64,
    last: u64,
    shortest: Option<u64>,
}

impl fmt::Display for ViolationGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.first)?;
        if self.count > 1 {
            write!(
                f,
                ", and {} more until {}",
                self.count - 1,
                Moment(self.last)
            )?;
        }
        match self
            .shortest
            .filter(|&shortest| Some(shortest) < measured(&self.first))
        {
            Some(shortest) => write!(f, ", down to {}", Nanos(shortest)),
            None => Ok(()),
        }
    }
}

fn measured(violation: &Violation) -> Option<u64> {
    violation.shortfall.map(|shortfall| shortfall.measured)
}

fn add_to_group(groups: &mut Vec<ViolationGroup>, violation: Violation) {
    let kind = |of: &Violation| (of.rule, of.shortfall.map(|shortfall| shortfall.minimum));
    let (last, shortest) = (violation.at, measured(&violation));
    match groups
        .iter_mut()
        .find(|group| kind(&group.first) == kind(&violation))
    {
        Some(group) => {
            group.count += 1;
            (group.last, group.shortest) = (last, group.shortest.min(shortest));
        }
        None => groups.push(ViolationGroup {
            first: violation,
            count: 1,
            last,
            shortest,
        }),
    }
}

/// Selects the violations that would upset a nominal panel. The simulator reports those of the
/// strictest.
pub struct ViolationFilter {
    is_strict: bool,
    is_on_i2c: bool,
    floating: Vec<Range<u64>>,
}

impl ViolationFilter {
    pub fn new(opened: &OpenCapture) -> Self {
        let pulses = opened.mapping.pulses(&opened.capture);
        let mut floating: Vec<_> = pulses.iter().flat_map(|pulses| pulses.floating()).collect();
        floating.sort_by_key(|span| span.start);
        Self {
            is_strict: opened.mapping.has_explicit_timing(),
            is_on_i2c: i2c::is_used(&opened.replay),
            floating,
        }
    }

    pub fn counts(&self, violation: &Violation) -> bool {
        self.is_strict || !(self.is_in_reset(violation) || self.is_marginal(violation))
    }

    /// Timing does not apply while pins float or a host configures them, since a start-up follows.
    fn is_in_reset(&self, violation: &Violation) -> bool {
        let begun = self
            .floating
            .partition_point(|span| span.start <= violation.at);
        let is_floating = self.floating[..begun]
            .last()
            .is_some_and(|span| violation.at <= span.end);
        is_floating && violation.rule != Rule::Busy
    }

    fn is_marginal(&self, violation: &Violation) -> bool {
        let Some(measured) = measured(violation) else {
            return false;
        };
        match violation.rule {
            // The HD44780U's own minima, over its whole range of supplies.
            Rule::EnableCycle => measured >= 1000,
            Rule::EnableHigh => measured >= 450,
            Rule::RsHold | Rule::DataHold => measured >= 10,
            // Widely used backpack libraries move RS and raise E in one byte.
            Rule::RsSetup => self.is_on_i2c,
            // The acknowledges show whether the backpack kept up.
            Rule::I2cCycle
            | Rule::I2cLow
            | Rule::I2cHigh
            | Rule::I2cSetup
            | Rule::I2cStartSetup
            | Rule::I2cStartHold
            | Rule::I2cStopSetup
            | Rule::I2cBusFree => true,
            _ => false,
        }
    }
}

impl Diagnosis {
    pub(super) fn check_rules(&mut self, opened: &OpenCapture) {
        let (filter, mut marginal) = (ViolationFilter::new(opened), Vec::new());
        playback::through(&opened.replay, opened.replay.simulator(), |sim| {
            for violation in sim.take_violations() {
                if filter.counts(&violation) {
                    add_to_group(&mut self.violations, violation);
                } else if !filter.is_in_reset(&violation) {
                    add_to_group(&mut marginal, violation);
                }
            }
        });
        if !marginal.is_empty() {
            let groups: String = marginal
                .iter()
                .map(|group| format!("\n  {group}"))
                .collect();
            self.remarks.push(format!(
                "A nominal panel takes these, but not every datasheet allows them:{groups}"
            ));
        }
    }

    pub(super) fn report_compatible_speeds(&mut self, opened: &OpenCapture) {
        let panels = [
            (Speed::Fast, "fast", "at 270 kHz", "a 270 kHz panel"),
            (Speed::Safe, "safe", "at 190 kHz", "a 190 kHz panel"),
            (
                Speed::Slow,
                "slow",
                "on the slowest panels",
                "the slowest panels",
            ),
        ];
        // A recording's firmware only has to suit the panels that its own timing profile covers.
        let settings = opened
            .capture
            .settings()
            .map(|line| Settings::parse(line.as_bytes()).0);
        let profile = settings
            .and_then(|settings| panel::circuit(&settings))
            .map(|circuit| circuit.speed);
        let (mut suited, mut unsuited) = (Vec::new(), None);
        for (speed, name, place, panel) in panels {
            if let Some(losses) = losses(&opened.replay, speed) {
                unsuited = Some(match profile {
                    Some(profile) if (profile as u8) < speed as u8 => {
                        format!("for {panel}, set lcd.timing={name}")
                    }
                    _ => format!("{panel} would lose {losses}"),
                });
                break;
            }
            suited.push(place);
        }
        let suited = (!suited.is_empty()).then(|| format!("fine {}", listed(&suited)));
        let parts: Vec<_> = suited.into_iter().chain(unsuited).collect();
        let is_only_waits = self
            .violations
            .iter()
            .all(|group| group.first.rule == Rule::Busy);
        let subject = if is_only_waits {
            "Timing"
        } else {
            "Waits between bytes"
        };
        self.remarks
            .insert(0, format!("{subject}: {}.", parts.join("; ")));
    }
}

/// `5 bytes after Clear and 1 byte after Home`, or `None` if such a panel takes everything.
fn losses(replay: &Replay, speed: Speed) -> Option<String> {
    let (mut causes, mut lost) = (["power-on"; 2], BTreeMap::<_, u64>::new());
    for Transfer {
        controller,
        meaning,
        origin,
        rs,
        ..
    } in playback::transfers_to(replay, replay.simulator_at(speed))
    {
        let cause = &mut causes[controller.min(1)];
        match meaning {
            Meaning::Lost if origin == Origin::Firmware => *lost.entry(*cause).or_default() += 1,
            Meaning::Lost => {}
            Meaning::Clear => *cause = "Clear",
            Meaning::Home => *cause = "Home",
            _ if rs => *cause = "data",
            _ => *cause = "other instructions",
        }
    }
    let part = |(cause, bytes)| format!("{} after {cause}", count(bytes, "byte"));
    let parts: Vec<_> = lost.into_iter().map(part).collect();
    (!parts.is_empty()).then(|| listed(&parts.iter().map(String::as_str).collect::<Vec<_>>()))
}

fn listed(items: &[&str]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}
