//! Detects a restart from the board's uptime, as its boot message is missed while a port
//! is closed.

use std::time::{Duration, Instant};

use barelcd_protocol::StatusReport;

use crate::target::{Route, Target};

/// The lowest ratio of the board's clock to the host's, well beyond a crystal's tolerance.
const SLOWEST_CLOCK: f64 = 0.999;
/// How late a reading of the uptime may arrive.
const READING_DELAY: Duration = Duration::from_secs(1);

/// The last reading, in seconds, and when it was made.
#[derive(Default)]
pub struct RestartDetector(Option<(f64, Instant)>);

impl RestartDetector {
    /// Whether the board has restarted since the last call. `booted`: the link saw the boot message.
    pub fn detect_restart(&mut self, status: &StatusReport, booted: bool, target: &Target) -> bool {
        let reading = Some((status.uptime.as_secs_f64(), Instant::now()));
        let last = std::mem::replace(&mut self.0, reading);
        last.zip(reading).is_some_and(|((before, at), (now, _))| {
            // QEMU's boot message is never missed, and its clock can lag.
            let gap = match target.route() {
                Route::Emulator => Duration::ZERO,
                _ => at.elapsed(),
            };
            booted || has_restarted(before, now, gap)
        })
    }
}

/// Compares two uptimes, in seconds, that were read `gap` apart.
fn has_restarted(before: f64, now: f64, gap: Duration) -> bool {
    now < before || now < gap.saturating_sub(READING_DELAY).as_secs_f64() * SLOWEST_CLOCK
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_board_younger_than_the_last_reading_has_restarted() {
        let (minute, day) = (Duration::from_secs(60), Duration::from_secs(86_400));
        assert!(has_restarted(100.0, 70.0, Duration::ZERO));
        assert!(has_restarted(10.0, 45.0, minute));
        assert!(!has_restarted(10.0, 70.0, minute));
        assert!(!has_restarted(1.0, 86_395.0, day));
        assert!(!has_restarted(0.01, 59.5, minute));
    }
}
