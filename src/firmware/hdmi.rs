//! HDMI output. It requests a frame buffer once the panel shows text, and draws in idle time.

use core::fmt;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::{App, Board};
use barelcd_monitor::{Canvas, Inputs, Monitor, Scheduler};

use super::framebuffer;

/// The GPU may take several frames to set the picture up.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

enum FramebufferState {
    Off,
    NotRequested,
    Requested,
    Drawing(Canvas<'static>),
}

pub struct Hdmi {
    state: FramebufferState,
    scheduler: Scheduler,
    monitor: Monitor,
}

impl Hdmi {
    pub fn new(is_on: bool, model: &'static str, revision: &'static str) -> Self {
        Self {
            state: if is_on {
                FramebufferState::NotRequested
            } else {
                FramebufferState::Off
            },
            scheduler: Scheduler::default(),
            monitor: Monitor::new(model, revision),
        }
    }

    /// Does a little, unless other work is `due` soon. Returns when it has more to do.
    pub fn poll(
        &mut self,
        app: &mut App<impl Board>,
        now: Instant,
        due: Option<Instant>,
    ) -> Option<Instant> {
        if !self.scheduler.may_draw(now, due) {
            return None;
        }
        match &mut self.state {
            FramebufferState::Off => return None,
            FramebufferState::Drawing(canvas) => {
                return self.monitor.poll(Inputs::of(app), canvas, now);
            }
            FramebufferState::NotRequested if !app.has_shown_first_text() => return None,
            FramebufferState::NotRequested if framebuffer::request() => {
                self.state = FramebufferState::Requested
            }
            FramebufferState::Requested if !framebuffer::is_pending() => {
                // SAFETY: only a fault takes the pixels again, and then this never resumes.
                self.state = unsafe { framebuffer::take() }
                    .map_or(FramebufferState::Off, FramebufferState::Drawing);
                if matches!(self.state, FramebufferState::Off) {
                    app.log(format_args!("hdmi: no picture; is a monitor plugged in?"));
                }
                return Some(now);
            }
            FramebufferState::NotRequested | FramebufferState::Requested => {}
        }
        Some(now + POLL_INTERVAL)
    }
}

/// Replaces the picture with a fault's report, and starts it if the fault came first.
///
/// # Safety
///
/// The main loop must never run again.
pub unsafe fn show_fault(report: fmt::Arguments<'_>, footer: fmt::Arguments<'_>) {
    framebuffer::request_and_wait();
    // SAFETY: the main loop's canvas is not used again.
    if let Some(mut canvas) = unsafe { framebuffer::take() } {
        barelcd_monitor::show_fault(&mut canvas, report, footer);
    }
}
