//! [`LiveData`] holds all that a template can show: the values, the time and the board's own fields.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::net::Ipv4Addr;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use core::time::Duration;

use barelcd::{Instant, Screen, Text};
use barelcd_protocol::Cause;
use barelcd_protocol::limits::MAX_VALUE_BYTES;
use barelcd_protocol::template::{self, Format, Source};
use barelcd_protocol::text::unescape;
use barelcd_protocol::values::{ValueEntry, check_name};

use super::Display;
use super::values::Values;
use crate::time::{TimeFormat, WallClock};

/// When the first clock among the rendered templates next ticks. Rendering sets it through a shared
/// reference, and a `Cell` would stop `App` from being `Sync`.
struct NextTick(AtomicU64);

impl NextTick {
    const NEVER: u64 = u64::MAX;

    fn never() -> Self {
        Self(AtomicU64::new(Self::NEVER))
    }

    fn get(&self) -> Option<Instant> {
        let nanos = self.0.load(Relaxed);
        (nanos != Self::NEVER).then(|| Instant::from_nanos(nanos))
    }

    fn lower_to(&self, time: Instant) {
        self.0.fetch_min(time.as_nanos(), Relaxed);
    }
}

impl Clone for NextTick {
    fn clone(&self) -> Self {
        Self(AtomicU64::new(self.0.load(Relaxed)))
    }
}

#[derive(Clone)]
pub(super) struct LiveData {
    values: Values,
    pub wall_clock: WallClock,
    pub host_name: String,
    ip_address: Option<Ipv4Addr>,
    booted: Instant,
    /// Set when something that a template may show has changed.
    pub has_changed: bool,
    next_tick: NextTick,
}

impl LiveData {
    pub fn new(wall_clock: WallClock, host_name: &str, booted: Instant) -> Self {
        Self {
            values: Values::default(),
            wall_clock,
            host_name: host_name.into(),
            ip_address: None,
            booted,
            has_changed: false,
            next_tick: NextTick::never(),
        }
    }

    /// Returns whether live text is out of date. If so, the caller must render all of it again.
    pub fn take_change(&mut self, now: Instant) -> bool {
        let has_ticked = self.next_tick.get().is_some_and(|time| time <= now);
        let has_changed = core::mem::take(&mut self.has_changed) | self.values.expire(now);
        if has_changed || has_ticked {
            self.next_tick = NextTick::never();
        }
        has_changed || has_ticked
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.next_tick
            .get()
            .into_iter()
            .chain(self.values.deadline())
            .min()
    }

    /// Expands `template` for `screen`, and schedules the next tick of any clock in it.
    pub fn render(&self, template: &str, screen: &Screen, now: Instant) -> String {
        template::render(
            template,
            &Renderer {
                data: self,
                screen,
                now,
            },
        )
    }

    fn tick_at(&self, time: Instant) {
        self.next_tick.lower_to(time);
    }
}

/// Checks a template's syntax, names and time formats.
pub(crate) fn check_template(text: &str) -> Result<(), Cause> {
    template::check(text, &|field| match field.format {
        Format::Time(format) => time_format(format).map(drop),
        _ => check_name(field.name),
    })
}

fn time_format(format: &str) -> Result<TimeFormat, Cause> {
    match format {
        "" => Ok(TimeFormat::default()),
        _ => TimeFormat::parse(format),
    }
}

struct Renderer<'a> {
    data: &'a LiveData,
    screen: &'a Screen,
    now: Instant,
}

impl Renderer<'_> {
    /// `HH:MM:SS` on the first day, and then as `3d 04:05`.
    fn uptime(&self) -> String {
        let total = (self.now - self.data.booted).as_secs();
        let (days, hours, minutes) = (total / 86_400, total / 3600 % 24, total / 60 % 60);
        let (text, next) = match days {
            0 => (
                format!("{hours:02}:{minutes:02}:{:02}", total % 60),
                total + 1,
            ),
            _ => (
                format!("{days}d {hours:02}:{minutes:02}"),
                total / 60 * 60 + 60,
            ),
        };
        self.data
            .tick_at(self.data.booted + Duration::from_secs(next));
        text
    }
}

impl Source for Renderer<'_> {
    fn text(&self, name: &str) -> Option<String> {
        match name {
            "name" => Some(self.data.host_name.clone()),
            "ip" => self.data.ip_address.map(|address| address.to_string()),
            "uptime" => Some(self.uptime()),
            _ => self.data.values.text(name).map(String::from),
        }
    }

    fn history(&self, name: &str) -> &[i64] {
        self.data.values.history(name)
    }

    fn time(&self, format: &str) -> Option<String> {
        let (format, clock) = (time_format(format).ok()?, &self.data.wall_clock);
        self.data.tick_at(match format.has_seconds() {
            true => clock.next_second(self.now),
            false => clock.next_minute(self.now),
        });
        Some(format.format(clock.local(self.now)))
    }

    fn columns(&self) -> usize {
        self.screen.module().geometry.columns().into()
    }

    fn width(&self, text: &str) -> usize {
        self.screen.text_width(Text::of(&unescape(text)))
    }
}

/// The methods for values and the board's own fields.
impl Display {
    /// Sets or removes a value. Returns how many characters were cut off its end. It counts as
    /// activity only if it changes the visible text.
    pub fn set_value(
        &mut self,
        name: String,
        text: &str,
        lifetime: Option<Duration>,
    ) -> Result<usize, Cause> {
        // An expired value frees its place first, and a tick that is due is not taken for a change.
        self.refresh();
        let (kept, cut) = text.split_at(text.floor_char_boundary(MAX_VALUE_BYTES));
        let expires = lifetime.map(|lifetime| self.now + lifetime);
        self.live.values.set(name, kept, expires)?;
        self.live.has_changed = true;
        if self.backlight.sleeps_at().is_some() {
            let before = self.visible_screen().clone();
            self.refresh();
            if !super::has_same_text(self.visible_screen(), &before) {
                self.wake();
            }
        }
        Ok(cut.chars().count())
    }

    pub fn list_values(&mut self) -> Vec<ValueEntry> {
        self.refresh();
        self.live.values.list(self.now)
    }

    pub fn set_ip_address(&mut self, address: Option<Ipv4Addr>) {
        self.live.has_changed |= core::mem::replace(&mut self.live.ip_address, address) != address;
    }
}
