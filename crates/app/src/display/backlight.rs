//! [`Backlight`] turns the requested light into the nearest that the hardware can give, and
//! switches it off after the idle timeout.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Colour, Instant, Look, Rgb};
use barelcd_protocol::{BacklightStatus, Cause, Light, LightChange, Reply, cause, hex_colour};

use super::Alert;
use crate::board::brightest;
use crate::settings::{BacklightFeatures, Settings};
use crate::time::NightSchedule;

const ONE_PERCENT: u8 = 3;

/// The light that was asked for. The LEDs get `colour`, scaled by `level`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RequestedLight {
    pub is_on: bool,
    /// Never black.
    pub colour: Rgb,
    /// Never zero.
    pub level: u8,
}

impl RequestedLight {
    pub const FULL: Self = Self {
        is_on: true,
        colour: Rgb::FULL,
        level: u8::MAX,
    };

    /// Zero switches off, and leaves the level for the next time that it is on.
    pub fn set_level(&mut self, level: u8) {
        self.is_on = level > 0;
        if self.is_on {
            self.level = level;
        }
    }

    /// Black switches off, and leaves the colour for the next time that it is on.
    pub fn set_colour(&mut self, colour: Rgb) {
        self.is_on = brightest(colour) > 0;
        if self.is_on {
            self.colour = colour;
        }
    }

    fn set(&mut self, light: Light) {
        let colour = match light {
            Light::Named(colour) => Rgb::FULL.within(colour),
            Light::Mixed(colour) => colour,
            Light::Level(level) => return self.set_level(level),
        };
        // The hue is kept apart from the level, so that dimming and brightening again loses nothing.
        let level = brightest(colour);
        self.set_level(level);
        self.set_colour(map_leds(colour, |led| led * 255 / u16::from(level.max(1))));
    }

    fn light(self) -> Rgb {
        let level = u16::from(self.level) * u16::from(self.is_on);
        map_leds(self.colour, |led| (led * level).div_ceil(255))
    }
}

#[derive(Clone)]
pub(super) struct Backlight {
    /// `None` if no pin controls it.
    features: Option<BacklightFeatures>,
    pub requested: RequestedLight,
    idle_timeout: Option<Duration>,
    last_activity: Instant,
    pub night: Option<NightSchedule>,
    /// The highest level that `night` allows at present.
    pub night_limit: Option<u8>,
}

impl Backlight {
    pub fn new(settings: &Settings, now: Instant) -> Self {
        Self {
            features: settings.backlight_features(),
            requested: RequestedLight::FULL,
            idle_timeout: settings.idle_timeout(),
            last_activity: now,
            night: settings.night(),
            night_limit: None,
        }
    }

    /// Executes `backlight`. `lacks_chip` says that no backlight chip has answered.
    pub fn set(
        &mut self,
        change: LightChange,
        lacks_chip: bool,
        now: Instant,
    ) -> Result<Reply, Cause> {
        let features = self
            .features
            .ok_or_else(|| cause!("the backlight is not wired to a pin; set lcd.backlight"))?;
        match change {
            LightChange::Set(Light::Named(colour))
                if !features.has_colours && ![Colour::WHITE, Colour::OFF].contains(&colour) =>
            {
                return Err(cause!("colours need three pins in lcd.backlight"));
            }
            LightChange::Set(light) => self.requested.set(light),
            LightChange::BareOne => self.requested.set_level(ONE_PERCENT),
            LightChange::Restore => self.requested.is_on = true,
            LightChange::Toggle => {
                self.requested.is_on = !self.requested.is_on || self.is_asleep(now)
            }
        }
        self.wake(now);
        let limitation = match features {
            _ if lacks_chip => return Ok(Reply::note("no backlight chip answers")),
            BacklightFeatures { dims: true, .. } if change == LightChange::BareOne => {
                return Ok(Reply::note("1 means 1%; use on for full light"));
            }
            _ if self.light(now) == self.requested.light() => return Ok(Reply::DONE),
            _ if self
                .night_limit
                .is_some_and(|limit| limit < self.requested.level) =>
            {
                "is limited by lcd.night"
            }
            BacklightFeatures { dims: true, .. } => "has one colour",
            BacklightFeatures { dims: false, .. } => "only switches",
        };
        let value = self
            .status(now)
            .map(|status| status.value())
            .unwrap_or_default();
        Ok(Reply::note(format_args!(
            "this backlight {limitation}, so it is {value}"
        )))
    }

    /// Restarts the idle timeout. Returns whether that turns the light back on.
    pub fn wake(&mut self, now: Instant) -> bool {
        let was_asleep = self.is_asleep(now);
        self.last_activity = now;
        was_asleep && self.requested.is_on
    }

    /// When the idle timeout ends, or ended.
    pub fn sleeps_at(&self) -> Option<Instant> {
        Some(self.last_activity + self.idle_timeout?)
    }

    fn is_asleep(&self, now: Instant) -> bool {
        self.sleeps_at().is_some_and(|time| time <= now)
    }

    pub fn apply(&self, look: &mut Look, now: Instant) {
        look.levels = self.light(now);
        look.backlight = look.levels.colour();
    }

    /// The light that the LEDs get, with the idle timeout and the night applied.
    fn light(&self, now: Instant) -> Rgb {
        let mut requested = self.requested;
        requested.level = requested.level.min(self.night_limit.unwrap_or(u8::MAX));
        if self.is_asleep(now) || !requested.is_on || requested.level == 0 {
            return Rgb::new(0, 0, 0);
        }
        self.nearest(requested)
    }

    /// Sets the light in `look` for a notice's `alert`, whatever the idle timeout and the night.
    pub fn apply_alert(&self, look: &mut Look, alert: Alert, is_lit: bool) {
        let mut requested = RequestedLight {
            is_on: true,
            ..self.requested
        };
        if let Some(light) = alert.light {
            requested.set(light);
        }
        look.levels = match is_lit && requested.is_on {
            true => self.nearest(requested),
            false => Rgb::new(0, 0, 0),
        };
        (look.backlight, look.display_on) = (look.levels.colour(), true);
    }

    /// The `backlight` commands that lead from the light at boot to the requested one.
    pub fn startup_commands(&self) -> Vec<String> {
        let RequestedLight {
            is_on,
            colour,
            level,
        } = self.requested;
        let tenths = (u32::from(level) * 1000 + 127) / 255;
        let words = [
            (colour != Rgb::FULL).then(|| hex_colour(colour)),
            (level != u8::MAX).then(|| format!("{}.{}%", tenths / 10, tenths % 10)),
            (!is_on).then(|| "off".into()),
        ];
        let words = words
            .into_iter()
            .flatten()
            .filter(|_| self.features.is_some());
        words.map(|word| format!("backlight {word}")).collect()
    }

    /// The nearest that the hardware comes to a light that is on.
    fn nearest(&self, requested: RequestedLight) -> Rgb {
        let (mut light, mut colour) = (requested.light(), requested.colour);
        if self.features.is_some_and(|features| !features.has_colours) {
            (light, colour) = (map_leds(light, |_| brightest(light).into()), Rgb::FULL);
        }
        if self.features.is_some_and(|features| features.dims) {
            return light;
        }
        // LEDs that only switch are lit if they are over half as bright as the brightest.
        let half = u16::from(brightest(colour)) / 2;
        map_leds(colour, |led| 255 * u16::from(led > half))
    }

    /// `None` if nothing controls the backlight.
    pub fn status(&self, now: Instant) -> Option<BacklightStatus> {
        self.features
            .map(|BacklightFeatures { has_colours, dims }| BacklightStatus {
                light: self.light(now),
                has_colours,
                dims,
            })
    }
}

fn map_leds(light: Rgb, change: impl Fn(u16) -> u16) -> Rgb {
    let [red, green, blue] = [light.red, light.green, light.blue].map(|led| change(led.into()));
    Rgb::new(red as u8, green as u8, blue as u8)
}
