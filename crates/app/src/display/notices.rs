//! Notices hide the screen for a time. An announcement is the firmware's own, such as its address.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Instant, Layout, Overflow};
use barelcd_protocol::limits::{MAX_NOTICES, MAX_QUEUED_NOTICES};
use barelcd_protocol::text::push_literal;
use barelcd_protocol::{Cause, Light, cause};

use super::layers::{Content, Layer};
use super::{Message, Style};

/// How long a flashing backlight is on, and then off.
const FLASH_TIME: Duration = Duration::from_millis(400);
/// How long an announcement hides a user's content: enough to scroll through eight cells.
const ANNOUNCEMENT_TIME: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub(crate) struct Notice {
    pub message: Message,
    pub duration: Duration,
    /// If set, the display and the backlight are on while the notice shows.
    pub alert: Option<Alert>,
}

/// What a notice does to the backlight.
#[derive(Clone, Copy)]
pub(crate) struct Alert {
    pub flashes: bool,
    pub light: Option<Light>,
}

#[derive(Clone, Default)]
pub(super) struct Notices {
    /// Each notice with its start, the newest last. That one ends first, and the one before returns.
    active: Vec<(Notice, Instant)>,
    /// These start one by one, when no notice is active.
    queue: VecDeque<Notice>,
}

impl Notices {
    /// Shows `notice` at once, over any other.
    pub fn push(&mut self, notice: Notice, now: Instant) {
        let end = now + notice.duration;
        self.active
            .retain(|(other, start)| *start + other.duration > end);
        if self.active.len() == MAX_NOTICES {
            self.active.remove(0);
        }
        self.active.push((notice, now));
    }

    pub fn enqueue(&mut self, notice: Notice) -> Result<(), Cause> {
        if self.queue.len() == MAX_QUEUED_NOTICES {
            return Err(cause!(
                "{MAX_QUEUED_NOTICES} notices are queued already; notify with no text ends them all"
            ));
        }
        self.queue.push_back(notice);
        Ok(())
    }

    /// When the last notice ends, counting the queued ones.
    pub fn end(&self) -> Option<Instant> {
        let (notice, start) = self.active.first()?;
        let queued: Duration = self.queue.iter().map(|notice| notice.duration).sum();
        Some(*start + notice.duration + queued)
    }

    /// Ends the active notices. Returns whether there were any.
    pub fn end_active(&mut self) -> bool {
        !core::mem::take(&mut self.active).is_empty()
    }

    /// The visible notice's alert, and whether its light is in the lit half of a flash.
    pub fn alert(&self, now: Instant) -> Option<(Alert, bool)> {
        let (notice, start) = self.active.last()?;
        let alert = notice.alert?;
        Some((
            alert,
            !alert.flashes || flash_count(*start, now).is_multiple_of(2),
        ))
    }
}

fn flash_count(start: Instant, now: Instant) -> u64 {
    (now - start).as_nanos() as u64 / FLASH_TIME.as_nanos() as u64
}

impl Layer for Notices {
    fn poll(&mut self, now: Instant) -> Option<Instant> {
        self.active
            .retain(|(notice, start)| *start + notice.duration > now);
        if self.active.is_empty() {
            self.active.push((self.queue.pop_front()?, now));
        }
        let (notice, start) = self.active.last()?;
        let flashes = notice.alert.is_some_and(|alert| alert.flashes);
        let next_flash = flashes.then(|| FLASH_TIME * (flash_count(*start, now) as u32 + 1));
        Some(*start + next_flash.unwrap_or(notice.duration).min(notice.duration))
    }

    fn content(&self) -> Option<Content<'_>> {
        let (notice, _) = self.active.last()?;
        Some(Content::Message(&notice.message))
    }
}

/// It lasts until somebody draws, or for [`ANNOUNCEMENT_TIME`] if it hides a user's content.
#[derive(Clone, Default)]
pub(super) struct Announcement {
    message: Option<Message>,
    end: Option<Instant>,
}

impl Announcement {
    /// Text that does not fit scrolls: an address must be read whole, even on eight cells.
    pub fn new(text: Option<&str>) -> Self {
        let message = text.map(|text| {
            let mut escaped = String::new();
            for line in text.split('\n') {
                escaped += if escaped.is_empty() { "" } else { r"\n" };
                push_literal(&mut escaped, line);
            }
            Message {
                text: escaped.into(),
                layout: Layout {
                    overflow: Overflow::WrapWords,
                    ..Layout::default()
                },
                style: Style::Ticker,
                is_live: false,
            }
        });
        Self { message, end: None }
    }

    pub fn is_set(&self) -> bool {
        self.message.is_some()
    }

    /// Starts the timeout, unless it is running.
    pub fn start_timeout(&mut self, now: Instant) {
        if self.is_set() {
            self.end.get_or_insert(now + ANNOUNCEMENT_TIME);
        }
    }
}

impl Layer for Announcement {
    fn poll(&mut self, now: Instant) -> Option<Instant> {
        if self.end.is_some_and(|end| end <= now) {
            *self = Self::default();
        }
        self.end
    }

    fn content(&self) -> Option<Content<'_>> {
        self.message.as_ref().map(Content::Message)
    }
}
