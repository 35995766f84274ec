//! The green LED and HDMI, which show that barelcd runs even if the panel stays blank.

use barelcd::Instant;
use barelcd_app::{App, Board};
use barelcd_kernel::dma;
use barelcd_kernel::mailbox::{self, Message};
use barelcd_led::{Model, Pattern};

use super::board::Pi;
use super::hdmi::Hdmi;
use super::led::GreenLed;

const GET_BOARD_REVISION: u32 = 0x0001_0002;

pub struct StatusOutputs {
    led: GreenLed,
    hdmi: Hdmi,
}

impl StatusOutputs {
    /// Call while the panel powers up, so that asking for the model costs no time.
    pub fn start(app: &App<Pi>) -> Self {
        let message = Message(dma::buffer!(mailbox::words(1, 1)));
        message.call(&[(GET_BOARD_REVISION, &[0])]);
        let model = Model::of(message.response(GET_BOARD_REVISION).map(|[code]| code));
        Self {
            led: GreenLed::start(model.led),
            hdmi: Hdmi::new(app.settings().hdmi, model.name, Pi::REVISION),
        }
    }

    /// Takes the deadline of all other work, and returns the earlier of that and its own.
    pub fn poll(
        &mut self,
        app: &mut App<Pi>,
        now: Instant,
        due: Option<Instant>,
    ) -> Option<Instant> {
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
