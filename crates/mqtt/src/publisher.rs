//! The state publisher polls the display, and publishes what has changed.
//!
//! It compares the state with what it last published, so a slow broker gets the latest state and
//! no backlog builds up.

use alloc::string::String;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use barelcd_protocol::{Button, Reply, Request, TypedReply};

use crate::discovery::{self, Device, MAX_BUTTONS, sanitise};
use crate::light;
use crate::packet::Writer;
use crate::topics::{self, BUTTON, ERROR, LIGHT, ONLINE, PRESS, SCREEN, STATUS};

/// The minimum time between two polls of the screen, and so between two messages about it.
const POLL_INTERVAL: Duration = Duration::from_millis(500);
/// Nobody presses faster. More than this between two polls means a fault, or a long stall.
const MAX_PRESSES: u64 = 8;
/// The queries of one poll, in order.
const QUERIES: [fn() -> Request; 3] = [Request::status, Request::screen, Request::buttons];
const BUTTONS_QUERY: usize = 2;

#[derive(Default)]
pub(crate) struct StatePublisher {
    query_index: usize,
    next_poll: Instant,
    /// Counted from the last reply, so that the slowest serial line still has time to draw.
    pub idle_until: Instant,
    /// Whether a whole poll has been answered.
    has_state: bool,
    device: Device,
    screen: String,
    light: String,
    presses: [u64; MAX_BUTTONS],
    pending_presses: [u64; MAX_BUTTONS],
    pub error: Option<String>,
    next_error: Instant,
    /// When to send the discovery again, even if it is unchanged.
    pub rediscovery: Option<Instant>,
    pub has_published_online: bool,
    published_device: Device,
    published_screen: String,
    published_light: String,
}

impl StatePublisher {
    pub fn set_web_address(&mut self, address: Option<Ipv4Addr>) {
        self.device.web_address = address;
    }

    pub fn next_query_due(&self) -> Instant {
        match (self.query_index, self.device.buttons.is_empty()) {
            (1.., _) => Instant::default(),
            (0, true) => self.idle_until.max(self.next_poll),
            (0, false) => self.idle_until,
        }
    }

    pub fn next_query(&mut self, now: Instant) -> Option<Request> {
        (now >= self.next_query_due()).then_some(())?;
        let index = match self.query_index {
            0 if now < self.next_poll => BUTTONS_QUERY,
            index => index,
        };
        if index == 0 {
            self.next_poll = now + POLL_INTERVAL;
        }
        self.query_index = (index + 1) % QUERIES.len();
        Some(QUERIES[index]())
    }

    pub fn update(&mut self, reply: TypedReply) {
        match reply {
            TypedReply::Status(status) => {
                self.device.version = sanitise(&status.version);
                let (kind, light) = status.backlight.map(light::state).unzip();
                (self.device.light, self.light) = (kind, light.unwrap_or_default());
            }
            TypedReply::Plain(Reply::Screen(rows)) => {
                self.device.columns = rows.first().map_or(0, |row| row.chars().count());
                self.device.rows = rows.len();
                self.screen = rows.join("\n");
            }
            TypedReply::Plain(Reply::Buttons(buttons)) => {
                self.count_presses(&buttons);
                self.has_state = self.device.rows > 0;
            }
            _ => {}
        }
    }

    /// Presses from before this connection are not published: they would switch somebody's lamp late.
    fn count_presses(&mut self, buttons: &[Button]) {
        self.device.buttons.clear();
        for (index, button) in buttons.iter().take(MAX_BUTTONS).enumerate() {
            self.device.buttons.push(sanitise(&button.role));
            let before = core::mem::replace(&mut self.presses[index], button.presses);
            if self.has_state {
                let new = button.presses.saturating_sub(before);
                let pending = &mut self.pending_presses[index];
                *pending = MAX_PRESSES.min(pending.saturating_add(new));
            }
        }
    }

    /// Publishes what has changed. Returns when a delayed message is due, if there is one.
    pub fn publish_changes(
        &mut self,
        name: &str,
        output: &mut Writer,
        now: Instant,
    ) -> Option<Instant> {
        self.has_state.then_some(())?;
        let is_rediscovery_due = self.rediscovery.take_if(|due| *due <= now).is_some();
        if is_rediscovery_due || self.device != self.published_device {
            output.publish(&discovery::topic(name), &self.device.payload(name), true);
            self.published_device = self.device.clone();
        }
        let mut publish = |topic: &str, payload: &str, is_retained| {
            output.publish(&topics::full_topic(name, topic), payload, is_retained);
        };
        for (topic, state, published) in [
            (SCREEN, &self.screen, &mut self.published_screen),
            (LIGHT, &self.light, &mut self.published_light),
        ] {
            if state != published {
                publish(topic, state, true);
                *published = state.clone();
            }
        }
        if !core::mem::replace(&mut self.has_published_online, true) {
            publish(STATUS, ONLINE, true);
        }
        for (role, pending) in self.device.buttons.iter().zip(&mut self.pending_presses) {
            for _ in 0..core::mem::take(pending) {
                publish(&[BUTTON, role].concat(), PRESS, false);
            }
        }
        if let Some(error) = self.error.take_if(|_| now >= self.next_error) {
            publish(ERROR, &error, false);
            self.next_error = now + POLL_INTERVAL;
        }
        let error = self.error.as_ref().map(|_| self.next_error);
        self.rediscovery.into_iter().chain(error).min()
    }
}
