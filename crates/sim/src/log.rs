//! The simulation's log. Violations are always recorded, up to a limit; the rest only on request.

use crate::time::{Time, TimingBound};
use crate::{BusByte, Rule, Shortfall, TimedScreen, Transfer, Violation};

/// Violations past this many are counted but not kept, until the kept ones are taken.
const MAX_VIOLATIONS: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Log {
    pub bound: TimingBound,
    pub violations: Vec<Violation>,
    pub violation_count: u64,
    pub transfers: Recording<Transfer>,
    pub bus_bytes: Recording<BusByte>,
    pub screens: Recording<TimedScreen>,
}

impl Log {
    pub fn new(bound: TimingBound) -> Self {
        Self {
            bound,
            violations: Vec::new(),
            violation_count: 0,
            transfers: Recording(None),
            bus_bytes: Recording(None),
            screens: Recording(None),
        }
    }

    /// Reports a violation if the time between two edges is under `minimum`. Does nothing if there
    /// is no first edge.
    pub fn require(&mut self, rule: Rule, from: Option<Time>, to: Time, minimum: u64) {
        let Some(from) = from else { return };
        let measured = self.bound.gap(from, to);
        if measured < minimum {
            self.add(rule, to, Some(Shortfall { measured, minimum }));
        }
    }

    /// Whether the edges come from a logic analyser, and not from simulated firmware.
    pub fn is_capture(&self) -> bool {
        self.bound == TimingBound::BestCase
    }

    pub fn report(&mut self, rule: Rule, time: Time) {
        self.add(rule, time, None);
    }

    pub fn bus_byte(&mut self, time: Time, byte: u8, first: bool) {
        let at = time.latest;
        self.bus_bytes.push(|| BusByte { at, byte, first });
    }

    fn add(&mut self, rule: Rule, time: Time, shortfall: Option<Shortfall>) {
        self.violation_count += 1;
        if self.violations.len() < MAX_VIOLATIONS {
            self.violations.push(Violation {
                at: time.latest,
                rule,
                shortfall,
            });
        }
    }
}

/// A list that grows only once it has been started.
#[derive(Clone, Debug)]
pub(crate) struct Recording<T>(Option<Vec<T>>);

impl<T> Recording<T> {
    pub fn start(&mut self) {
        self.0.get_or_insert_default();
    }

    pub fn push(&mut self, item: impl FnOnce() -> T) {
        if let Some(items) = &mut self.0 {
            items.push(item());
        }
    }

    pub fn take(&mut self) -> Vec<T> {
        self.0.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
