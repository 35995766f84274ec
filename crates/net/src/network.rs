//! The entry point: follows the link's state, and shares the CPU with the panel.

use alloc::boxed::Box;
use core::time::Duration;

use barelcd::{Clock, Instant};
use barelcd_app::settings::NetworkSettings;
use barelcd_app::{App, Board};
use barelcd_link::{Link, MAX_FRAME, Status};

use crate::app::AppApi;
use crate::service::Wakeup;
use crate::stack::Stack;
use crate::status::StatusReporter;

/// While the panel has work, the network pauses this many times as long as its last time slice.
const PAUSE_FACTOR: u32 = 4;
const MIN_PAUSE: Duration = Duration::from_micros(400);
const MAX_STEPS_PER_SLICE: usize = 8;
const MAX_FRAMES_PER_STEP: usize = 4;

/// A poll of the app that takes this long means a slow panel bus: a run of I2C bytes takes 7 ms.
const SLOW_APP_POLL: Duration = Duration::from_millis(1);
/// The length of a time slice beside a slow panel bus. A USB link moves one packet in each
/// direction per poll, so such a slice keeps polling it while frames flow.
const MAX_DRAIN_TIME: Duration = Duration::from_millis(1);
const DRAIN_POLL_INTERVAL: Duration = Duration::from_micros(20);
/// Draining ends after this long without a frame. One takes about 30 µs on high-speed USB.
const DRAIN_IDLE_TIME: Duration = Duration::from_micros(100);

/// The network stack, which runs beside an [`App`].
pub struct Network {
    link: Box<dyn Link>,
    settings: NetworkSettings,
    entropy: Box<dyn FnMut() -> u64>,
    /// Dropped when the link goes down, since the cable may return on another network.
    stack: Option<Stack>,
    frame: Box<[u8; MAX_FRAME]>,
    /// The length of `frame`, while the stack has yet to process it.
    frame_length: Option<usize>,
    last_frame_at: Instant,
    reporter: StatusReporter,
    last_poll_end: Instant,
    paused_until: Instant,
}

impl Network {
    /// `entropy` seeds TCP's sequence numbers and DHCP's ids, each time that the link comes up.
    pub fn new(
        link: impl Link + 'static,
        settings: NetworkSettings,
        entropy: impl FnMut() -> u64 + 'static,
    ) -> Self {
        Self {
            link: Box::new(link),
            settings,
            entropy: Box::new(entropy),
            stack: None,
            frame: Box::new([0; MAX_FRAME]),
            frame_length: None,
            last_frame_at: Instant::default(),
            reporter: StatusReporter::default(),
            last_poll_end: Instant::default(),
            paused_until: Instant::default(),
        }
    }

    /// Runs one time slice. Call after each [`App::poll`], with the deadline that it returned.
    /// Returns when to call both again, unless the link or the UART interrupts sooner.
    pub fn poll<B: Board>(
        &mut self,
        app: &mut App<B>,
        clock: &mut impl Clock,
        app_due: Option<Instant>,
    ) -> Instant {
        let start = clock.now();
        let since_last_poll = start - core::mem::replace(&mut self.last_poll_end, start);
        if start < self.paused_until && app_due.is_some_and(|due| due <= start) {
            return start;
        }
        let is_panel_slow = since_last_poll >= SLOW_APP_POLL
            && app_due.is_some_and(|due| due <= start + DRAIN_IDLE_TIME);
        let (mut now, mut steps, mut app_is_due) = (start, 0, false);
        let due = loop {
            let wakeup = self.step(app, now);
            (now, steps) = (clock.now(), steps + 1);
            app_is_due |= wakeup.app_is_due;
            let is_draining = is_panel_slow
                && self.last_frame_at >= start
                && now - self.last_frame_at < DRAIN_IDLE_TIME
                && now - start < MAX_DRAIN_TIME;
            if is_draining {
                clock.wait_until(now + DRAIN_POLL_INTERVAL);
                now = clock.now();
            } else if app_is_due {
                break now;
            } else if wakeup.due > now || steps >= MAX_STEPS_PER_SLICE {
                break wakeup.due;
            }
        };
        self.last_poll_end = now;
        self.paused_until = now + MIN_PAUSE.max(PAUSE_FACTOR * (now - start));
        app_due.map_or(due, |app_due| app_due.min(due))
    }

    fn step(&mut self, app: &mut dyn AppApi, now: Instant) -> Wakeup {
        let link = &mut *self.link;
        link.poll(now);
        let status = link.status();
        let mac = (link.mac_address()).filter(|_| matches!(status, Status::Up(_)));
        if mac != self.stack.as_ref().map(|stack| stack.mac.0) {
            self.stack = mac.map(|mac| Stack::new(mac, &self.settings, &mut self.entropy, now));
        }
        let mut wakeup = Wakeup::NONE;
        for _ in 0..MAX_FRAMES_PER_STEP {
            let Some(length) = (self.frame_length.take()).or_else(|| link.receive(&mut self.frame))
            else {
                break;
            };
            self.last_frame_at = now;
            if let Some(stack) = &mut self.stack {
                wakeup.merge(stack.receive(&self.frame[..length], link, app, now));
            }
        }
        if let Some(stack) = &mut self.stack {
            wakeup.merge(stack.poll(link, app, now));
        }
        wakeup.app_is_due |=
            (self.reporter).update(app, &self.settings, link, self.stack.as_ref(), now);

        // This starts the transfers just queued, which may free the queue or bring a frame.
        let could_send = link.can_send();
        wakeup.at(link.poll(now));
        self.frame_length = link.receive(&mut self.frame);
        if self.frame_length.is_some() || link.can_send() != could_send || link.status() != status {
            wakeup.at(now);
        }
        // A full transmit queue is also a reason to keep draining.
        if self.stack.is_some() && !could_send {
            self.last_frame_at = now;
        }
        wakeup
    }
}
