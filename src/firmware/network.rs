//! Connects the network stack to the USB controller, if `lcd.net` turns it on.

use barelcd::Instant;
use barelcd_app::App;
use barelcd_kernel::interrupts;
use barelcd_kernel::rng::Rng;
use barelcd_kernel::timer::Timer;
use barelcd_usb::Ethernet;

use super::board::Pi;
use super::usb::Controller;

/// While it is off, no register is touched and nothing is allocated.
pub struct Network(Option<barelcd_net::Network>);

impl Network {
    pub fn start(app: &mut App<Pi>) -> Self {
        Self(app.settings().network().and_then(|settings| {
            let Some((controller, rng)) = Controller::take().zip(Rng::start()) else {
                barelcd_net::report_unsupported(app);
                return None;
            };
            let link = Ethernet::new(controller);
            Some(barelcd_net::Network::new(link, settings, move || {
                rng.read()
            }))
        }))
    }

    /// Takes the app's deadline, and returns the earlier of that and the network's.
    pub fn poll(
        &mut self,
        app: &mut App<Pi>,
        mut timer: Timer,
        due: Option<Instant>,
    ) -> Option<Instant> {
        let network = self.0.as_mut();
        network
            .map(|network| network.poll(app, &mut timer, due))
            .or(due)
    }

    /// Runs `sleep` so that a frame also ends it.
    pub fn with_wake_interrupt(&self, sleep: impl FnOnce()) {
        match self.0 {
            Some(_) => interrupts::with_usb_wakeup(sleep),
            None => sleep(),
        }
    }
}
