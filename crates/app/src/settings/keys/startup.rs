//! The key that names the startup file.

use barelcd_protocol::message::{Cause, cause};

use super::value::is_none_keyword;
use crate::settings::model::Settings;

/// `save` overwrites the startup file, so it may not be one that the Pi or barelcd itself reads.
const RESERVED: [&str; 5] = [
    "cmdline",
    "config",
    "autoboot",
    "tryboot",
    "barelcd-fallback",
];
/// The longest name, which leaves room for `.bak`.
const MAX_NAME: usize = 60;

pub(super) fn set_file(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let name = value.trim_start_matches('/');
    let lower = name.to_ascii_lowercase();
    // A `~` could be another file's short name.
    let is_valid =
        barelcd_storage::check_name(name).is_ok() && name.len() <= MAX_NAME && !name.contains('~');
    settings.options.startup_file = match lower.strip_suffix(".txt") {
        _ if is_none_keyword(name) => None,
        Some(stem) if RESERVED.contains(&stem) => return Err(cause!("that file has another use")),
        Some(_) if is_valid => Some(name.into()),
        _ => {
            return Err(cause!(
                "use the name of a .txt file in the card's root folder, such as startup.txt; or off"
            ));
        }
    };
    Ok(())
}
