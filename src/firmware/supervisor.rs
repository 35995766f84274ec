//! Arms the hardware watchdog if `lcd.watchdog` is on, and feeds it from the main loop.
//!
//! It is always fed, because config.txt can make the boot firmware leave it running.

use core::hint::black_box;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::{App, Board};
use barelcd_kernel::mailbox::{self, Message};
use barelcd_kernel::{dma, watchdog};

/// A quarter of the watchdog's timeout.
const FEED_INTERVAL: Duration = Duration::from_secs(4);

const GET_FIRMWARE_REVISION: u32 = 0x0000_0001;
/// QEMU's constant answer. The real boot firmware gives its build time, in seconds since 1970.
const QEMU_REVISION: u32 = 346_337;

/// Arms the watchdog and returns true, except in QEMU, which would reset at once.
pub fn arm_watchdog() -> bool {
    let message = Message(dma::buffer!(mailbox::words(1, 1)));
    message.call(&[(GET_FIRMWARE_REVISION, &[0])]);
    // `black_box` keeps the constant in one piece, where a test can change it.
    let is_board = message.response(GET_FIRMWARE_REVISION) != Some([black_box(QEMU_REVISION)]);
    if is_board {
        watchdog::arm();
    }
    is_board
}

pub struct Supervisor {
    next_feed: Instant,
}

impl Supervisor {
    /// `is_trial` arms it too, in case a small program has loaded this update.
    pub fn start(app: &mut App<impl Board>, is_trial: bool) -> Self {
        let is_wanted = app.settings().arms_watchdog();
        let is_armed = (is_wanted || is_trial) && arm_watchdog();
        if is_wanted && !is_armed {
            app.log(format_args!(
                "watchdog: not armed, since QEMU would reset at once"
            ));
        }
        Self {
            next_feed: Instant::default(),
        }
    }

    /// Takes the deadline of all other work, and returns the earlier of that and the next feed.
    #[inline(always)]
    pub fn poll(&mut self, now: Instant, due: Option<Instant>) -> Option<Instant> {
        if now >= self.next_feed {
            watchdog::feed();
            self.next_feed = now + FEED_INTERVAL;
        }
        Some(due.map_or(self.next_feed, |due| due.min(self.next_feed)))
    }
}
