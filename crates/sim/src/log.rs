//! What a simulation leaves behind. Only violations are kept unasked, and only so many.

use crate::time::{Judge, Time};
use crate::{BusByte, Rule, Shortfall, TimedFrame, Transfer, Violation};

/// Violations past this many are counted but not kept, until the kept ones are taken.
const VIOLATIONS_KEPT: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Log {
    pub judge: Judge,
    pub violations: Vec<Violation>,
    pub violation_count: u64,
    pub transfers: Tape<Transfer>,
    pub bus_bytes: Tape<BusByte>,
    pub frames: Tape<TimedFrame>,
}

impl Log {
    pub fn new(judge: Judge) -> Self {
        Self {
            judge,
            violations: Vec::new(),
            violation_count: 0,
            transfers: Tape(None),
            bus_bytes: Tape(None),
            frames: Tape(None),
        }
    }

    /// Holds the time between two edges to a minimum. There is nothing to check without the first.
    pub fn require(&mut self, rule: Rule, from: Option<Time>, to: Time, minimum: u64) {
        let Some(from) = from else { return };
        let measured = self.judge.gap(from, to);
        if measured < minimum {
            let shortfall = Some(Shortfall { measured, minimum });
            self.add(Violation {
                at: to.latest,
                rule,
                shortfall,
            });
        }
    }

    pub fn report(&mut self, rule: Rule, time: Time) {
        self.add(Violation {
            at: time.latest,
            rule,
            shortfall: None,
        });
    }

    fn add(&mut self, violation: Violation) {
        self.violation_count += 1;
        if self.violations.len() < VIOLATIONS_KEPT {
            self.violations.push(violation);
        }
    }
}

/// A list that grows only once it has been started.
#[derive(Clone, Debug)]
pub(crate) struct Tape<T>(Option<Vec<T>>);

impl<T> Tape<T> {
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
