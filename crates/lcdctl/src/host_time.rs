//! Builds the commands that give the board this computer's time.

use std::time::SystemTime;

use barelcd_protocol::calendar::DateTime;

/// Formats the present time in UTC, as the `time` command accepts it.
pub fn timestamp() -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let time = DateTime::from_seconds(now.as_secs() as i64);
    format!("{time}.{:03}Z", now.subsec_millis())
}

/// Returns the console line that sets the time, unless NTP or the user has set it.
pub fn auto_command() -> String {
    format!("time --auto {}", timestamp())
}
