//! The keys for the time of day.

use barelcd_protocol::message::{Cause, cause};

use super::value::is_none_keyword;
use crate::settings::model::Settings;
use crate::time::{NightSchedule, Zone};

pub(super) fn set_zone(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    // After an invalid zone the local time is unknown, since UTC would show as a wrong time.
    settings.options.zone.get_or_insert(None);
    Zone::parse(value).map(|zone| settings.options.zone = Some(Some(zone)))
}

pub(super) fn set_night(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let night = (!is_none_keyword(value))
        .then(|| NightSchedule::parse(value))
        .transpose()?;
    match (night, settings.backlight_features()) {
        (Some(_), None) => Err(cause!(
            "it needs a backlight that can be switched; set lcd.backlight"
        )),
        (Some(night), Some(features)) if night.percent > 0 && !features.dims => {
            Err(cause!("this backlight only switches; use off as the level"))
        }
        _ => {
            settings.options.night = night;
            Ok(())
        }
    }
}
