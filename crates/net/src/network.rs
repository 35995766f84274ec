//! The entry point: follows the link's state, and shares the CPU with the panel.

use alloc::boxed::Box;
use core::time::Duration;

use barelcd::{Clock, Instant};
use barelcd_app::settings::NetworkSettings;
use barelcd_app::{App, Board};
use barelcd_link::{Link, MAX_FRAME, Status};

use crate::address::{self, Hostname};
use crate::app::AppApi;
use crate::service::Wakeup;
use crate::stack::Stack;
use crate::status::StatusReporter;

/// While the panel has work, the network pauses this many times as long as its last time slice.
const PAUSE_FACTOR: u32 = 4;
const MIN_PAUSE: Duration = Duration::from_micros(400);
/// Each step takes one frame. On a slow panel bus, a time slice comes only every few milliseconds.
const MAX_STEPS_PER_SLICE: usize = 8;

/// The network stack, which runs beside an [`App`].
pub struct Network {
    link: Box<dyn Link>,
    settings: NetworkSettings,
    hostname: Hostname,
    entropy: Box<dyn FnMut() -> u64>,
    /// Dropped when the link goes down, since the cable may return on another network.
    stack: Option<Stack>,
    frame: Box<[u8; MAX_FRAME]>,
    /// The length of `frame`, while the stack has yet to process it.
    frame_length: Option<usize>,
    reporter: StatusReporter,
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
            hostname: address::hostname(&settings.name),
            settings,
            entropy: Box::new(entropy),
            stack: None,
            frame: Box::new([0; MAX_FRAME]),
            frame_length: None,
            reporter: StatusReporter::default(),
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
        if start < self.paused_until && app_due.is_some_and(|due| due <= start) {
            return start;
        }
        let (mut now, mut due) = (start, start);
        for _ in 0..MAX_STEPS_PER_SLICE {
            let wakeup = self.step(app, now);
            now = clock.now();
            due = if wakeup.app_is_due { now } else { wakeup.due };
            if wakeup.app_is_due || due > now {
                break;
            }
        }
        self.paused_until = now + MIN_PAUSE.max(PAUSE_FACTOR * (now - start));
        app_due.map_or(due, |app_due| app_due.min(due))
    }

    fn step(&mut self, app: &mut dyn AppApi, now: Instant) -> Wakeup {
        let link = &mut *self.link;
        link.poll(now);
        let length = (self.frame_length.take()).or_else(|| link.receive(&mut self.frame));
        let status = link.status();
        let mac = (link.mac_address()).filter(|_| matches!(status, Status::Up(_)));
        if mac != self.stack.as_ref().map(|stack| stack.host.mac.0) {
            self.stack = mac.map(|mac| {
                let seed = (self.entropy)() ^ now.as_nanos();
                Stack::new(link, mac, &self.settings, self.hostname, seed, now)
            });
        }
        let mut wakeup = Wakeup::NONE;
        if let Some(stack) = &mut self.stack {
            wakeup = stack.step(link, length.map(|length| &self.frame[..length]), app, now);
        }
        wakeup.app_is_due |=
            (self.reporter).update(app, &self.settings, status, self.stack.as_ref());

        // This starts the transfers just queued, which may free the queue or bring a frame.
        let could_send = link.can_send();
        wakeup.at(link.poll(now));
        self.frame_length = link.receive(&mut self.frame);
        if self.frame_length.is_some() || link.can_send() != could_send || link.status() != status {
            wakeup.at(now);
        }
        wakeup
    }
}
