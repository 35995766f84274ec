//! The green LED and HDMI, which show that barelcd runs even if the panel stays blank.

use barelcd::{Clock, Instant};
use barelcd_app::{App, Board};
use barelcd_kernel::dma;
use barelcd_kernel::mailbox::{self, Message};
use barelcd_kernel::timer::Timer;
use barelcd_led::{Model, Pattern};

use super::board::Pi;
use super::hdmi::Hdmi;
use super::led::GreenLed;

const GET_BOARD_REVISION: u32 = 0x0001_0002;

pub struct StatusOutputs {
    timer: Timer,
    led: GreenLed,
    hdmi: Hdmi,
}

impl StatusOutputs {
    /// Call while the panel powers up, so that asking for the model costs no time.
    pub fn start(app: &App<Pi>, timer: Timer) -> Self {
        let message = Message(dma::buffer!(mailbox::words(1, 1)));
        message.call(&[(GET_BOARD_REVISION, &[0])]);
        let model = Model::of(message.response(GET_BOARD_REVISION).map(|[code]| code));
        Self {
            timer,
            led: GreenLed::start(model.led),
            hdmi: Hdmi::new(app.settings().hdmi, model.name, Pi::REVISION),
        }
    }

    /// Takes the deadline of all other work, and returns the earlier of that and its own.
    pub fn poll(&mut self, app: &mut App<Pi>, due: Option<Instant>) -> Option<Instant> {
        let now = self.timer.now();
        let pattern = || Pattern::of(!app.problems().is_empty(), app.bus_fault().is_some());
        let led = self.led.poll(pattern, now);
        earlier(earlier(due, led), self.hdmi.poll(app, now, due))
    }
}

fn earlier(one: Option<Instant>, other: Option<Instant>) -> Option<Instant> {
    match (one, other) {
        (Some(one), Some(other)) => Some(one.min(other)),
        _ => one.or(other),
    }
}
