//! The speed test times 600 characters, sent as screens of one digit after another.

use alloc::format;
use alloc::string::String;
use core::time::Duration;

use barelcd::{Position, Screen};

use super::Canvas;
use crate::log::Log;

const CHARACTERS: usize = 600;
/// On four rows the test is ten screens of 15 columns.
const CLASSIC_COLUMNS: u8 = 15;
const PAUSE: Duration = Duration::from_millis(500);
const RESULT_TIME: Duration = Duration::from_secs(3);

#[derive(Clone, Default)]
pub(super) struct SpeedTest {
    sent: usize,
    total: Duration,
    is_over: bool,
    pub result: Option<String>,
}

impl SpeedTest {
    /// `paint_time` is how long the step before took on the bus, with the last byte's busy time.
    /// As a demo it pauses between screens, and its report goes to `demo_log`.
    pub fn step(
        &mut self,
        screen: &mut Screen,
        step: usize,
        paint_time: Duration,
        demo_log: Option<&mut Log>,
    ) -> Option<Duration> {
        let is_demo = demo_log.is_some();
        // Step 0 is the blank screen, which is not counted.
        if step == 0 {
            *self = Self::default();
            return Some(Duration::ZERO);
        }
        if self.is_over {
            return None;
        }
        if step > 1 {
            self.total += paint_time;
        }
        if self.sent == CHARACTERS {
            let hundredths = (self.total.as_micros() as u64).div_ceil(10);
            let time = format!("{}.{:02} ms", hundredths / 100, hundredths % 100);
            let label = screen.first_that_fits(&["600 characters", "600 in"]);
            screen.centred(&[label, &time][usize::from(screen.rows() == 1)..]);
            let result = format!("{CHARACTERS} characters in {time}");
            match demo_log {
                Some(log) => log.add(format_args!("{result}")),
                None => self.result = Some(result),
            }
            self.is_over = true;
            return is_demo.then_some(RESULT_TIME);
        }
        let columns = if screen.rows() == 4 {
            screen.columns().min(CLASSIC_COLUMNS)
        } else {
            screen.columns()
        };
        let digit = b'0' + ((step - 1) % 10) as u8;
        for row in 0..screen.rows() {
            for column in 0..usize::from(columns).min(CHARACTERS - self.sent) as u8 {
                _ = screen.set_code(Position::new(row, column), digit);
                self.sent += 1;
            }
        }
        Some(if is_demo { PAUSE } else { Duration::ZERO })
    }
}
