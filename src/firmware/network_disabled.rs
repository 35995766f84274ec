//! The replacement for `network.rs` in a build without the `net` feature.

use barelcd::Instant;
use barelcd_app::App;
use barelcd_kernel::timer::Timer;

use super::board::Pi;

pub struct Network;

impl Network {
    pub fn start(app: &mut App<Pi>) -> Self {
        if app.settings().network().is_some() {
            app.log(format_args!(
                "warning: lcd.net has no effect, since this image was built without the net feature"
            ));
        }
        Self
    }

    pub fn poll(&mut self, _: &mut App<Pi>, _: Timer, due: Option<Instant>) -> Option<Instant> {
        due
    }

    pub fn with_wake_interrupt(&self, sleep: impl FnOnce()) {
        sleep();
    }
}
