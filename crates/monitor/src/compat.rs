//! The names of earlier releases.

use barelcd::Instant;

pub use crate::inputs::Inputs as Facts;
use crate::scheduler::Scheduler;
pub use crate::scheduler::Scheduler as Turns;

impl Scheduler {
    #[deprecated = "use `may_draw`"]
    pub fn may_take(&mut self, now: Instant, due: Option<Instant>) -> bool {
        self.may_draw(now, due)
    }
}
