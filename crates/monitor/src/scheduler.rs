//! Gives HDMI its time slices, preferably while the panel is idle.

use core::time::Duration;

use barelcd::Instant;

/// Well above the time of one slice.
const MIN_IDLE_TIME: Duration = Duration::from_millis(1);
/// Longer than any one update of a panel on GPIO or I2C, and than a repair pass.
const MAX_DELAY: Duration = Duration::from_millis(250);
const FORCED_SLICE_INTERVAL: Duration = Duration::from_millis(4);

#[derive(Debug, Default)]
pub struct Scheduler {
    next_forced_slice: Option<Instant>,
}

impl Scheduler {
    /// Whether to draw now, given when other work is next `due`. If not, that work is due soon.
    ///
    /// A stream of input can keep the panel busy for ever, and the monitor then gets a small share.
    #[inline]
    pub fn may_draw(&mut self, now: Instant, due: Option<Instant>) -> bool {
        if due.is_none_or(|due| due > now && due >= now + MIN_IDLE_TIME) {
            self.next_forced_slice = None;
            return true;
        }
        let is_overdue = *self
            .next_forced_slice
            .get_or_insert_with(|| now + MAX_DELAY)
            <= now;
        if is_overdue {
            self.next_forced_slice = Some(now + FORCED_SLICE_INTERVAL);
        }
        is_overdue
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    fn at(micros: u64) -> Instant {
        Instant::from_nanos(1000 * micros)
    }

    #[test]
    fn a_slice_needs_a_free_millisecond() {
        let may = |due| Scheduler::default().may_draw(at(5000), due);
        let dues = [Some(at(0)), Some(at(5999)), Some(at(6000)), None];
        assert_eq!(dues.map(may), [false, false, true, true]);
    }

    #[test]
    fn an_endless_update_yields_a_slice_every_4_ms_after_a_quarter_of_a_second() {
        let mut scheduler = Scheduler::default();
        let mut busy = |from: u64, to: u64| -> Vec<u64> {
            assert!(scheduler.may_draw(at(0), None));
            let polls = (from..to).step_by(100);
            polls
                .filter(|&now| scheduler.may_draw(at(now), Some(at(now))))
                .collect()
        };
        assert_eq!(busy(900_000, 1_160_000), [1_150_000, 1_154_000, 1_158_000]);
        assert_eq!(busy(2_000_000, 2_200_000), [0; 0]);
    }
}
