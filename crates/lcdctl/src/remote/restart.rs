//! Detects a restart from the board's `status`, as its boot message is missed while a port is
//! closed. The boot id is certain. For older firmware, which has none, uptimes are compared.

use std::time::{Duration, Instant};

use barelcd_protocol::StatusReport;

use crate::target::{Route, Target};

/// The lowest ratio of the board's clock to the host's, well beyond a crystal's tolerance.
const SLOWEST_CLOCK: f64 = 0.999;
/// How late a reading of the uptime may arrive.
const READING_DELAY: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct RestartDetector(Option<Reading>);

#[derive(Clone, Copy)]
struct Reading {
    boot_id: Option<u32>,
    uptime_seconds: f64,
    taken_at: Instant,
}

impl RestartDetector {
    /// Whether the board has restarted since the last call. `booted`: the link saw the boot message.
    pub fn detect_restart(&mut self, status: &StatusReport, booted: bool, target: &Target) -> bool {
        let now = Reading {
            boot_id: status.boot_id,
            uptime_seconds: status.uptime.as_secs_f64(),
            taken_at: Instant::now(),
        };
        let Some(before) = self.0.replace(now) else {
            return false;
        };
        if before.boot_id.or(now.boot_id).is_some() {
            return before.boot_id != now.boot_id;
        }
        // QEMU's boot message is never missed, and its clock can lag.
        let gap = match target.route() {
            Route::Emulator => Duration::ZERO,
            _ => before.taken_at.elapsed(),
        };
        booted || has_restarted(before.uptime_seconds, now.uptime_seconds, gap)
    }
}

/// Compares two uptimes, in seconds, that were read `gap` apart.
fn has_restarted(before: f64, now: f64, gap: Duration) -> bool {
    now < before || now < gap.saturating_sub(READING_DELAY).as_secs_f64() * SLOWEST_CLOCK
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn a_new_boot_id_is_a_restart_whatever_the_uptimes_say() {
        let target = crate::Cli::parse_from(["lcdctl", "--port", "unused", "status"]).target;
        let mut detector = RestartDetector::default();
        let restarts = [(1, 10), (2, 500), (2, 1)].map(|(id, seconds)| {
            let status = StatusReport {
                boot_id: Some(id),
                uptime: Duration::from_secs(seconds),
                ..StatusReport::default()
            };
            detector.detect_restart(&status, false, &target)
        });
        assert_eq!(restarts, [false, true, false]);
    }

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
