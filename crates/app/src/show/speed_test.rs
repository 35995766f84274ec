//! The classic speed test: 600 characters, as screens of one digit after another.

use alloc::format;
use alloc::string::String;
use core::time::Duration;

use super::Stage;

const CHARACTERS: usize = 600;
/// On four rows the test is ten screens of 15 columns.
const CLASSIC_COLUMNS: u8 = 15;
const PAUSE: Duration = Duration::from_millis(500);
const RESULT_TIME: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(super) struct SpeedTest {
    sent: usize,
    total: Duration,
    is_over: bool,
}

impl SpeedTest {
    /// `paint_time` is how long the step before took on the bus, with the last byte's busy time.
    pub fn step(
        &mut self,
        stage: &mut Stage<'_>,
        step: usize,
        paint_time: Duration,
        pauses: bool,
        report: impl FnOnce(String),
    ) -> Option<Duration> {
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
            let label = stage.fitting(&["600 characters", "600 in"]);
            stage.card(&[label, &time][usize::from(stage.rows() == 1)..]);
            report(format!("{CHARACTERS} characters in {time}"));
            self.is_over = true;
            return pauses.then_some(RESULT_TIME);
        }
        let geometry = stage.0.panel().geometry;
        let cells = geometry
            .positions()
            .filter(|cell| geometry.rows() < 4 || cell.column < CLASSIC_COLUMNS);
        for cell in cells.take(CHARACTERS - self.sent) {
            stage.0.set_code(cell, b'0' + ((step - 1) % 10) as u8).ok();
            self.sent += 1;
        }
        Some(if pauses { PAUSE } else { Duration::ZERO })
    }
}
