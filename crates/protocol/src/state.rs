//! The names of the lines in the reply to `state`, from which the web page sets its controls.
//!
//! A line does not change as time passes: `--until` gives an end as the board's uptime, in seconds.

/// `notice --until UPTIME`, or `announcement`. Left out if nothing covers the screen.
pub const OVERLAY: &str = "overlay";
/// The name of the page whose display time it is. Left out if there is none.
pub const SHOWING: &str = "showing";
/// The requested backlight and what its hardware can do, as in `on 40% #FF0000 mixes`.
pub const LIGHT: &str = "light";
/// The slots that `glyph` has defined. Left out if there are none.
pub const GLYPHS: &str = "glyphs";
/// Every key of the settings.
pub const KEYS: &str = "keys";
/// `NAME OPTIONS [--until UPTIME] -- TEXT`, for each page. The options and TEXT are those of `page`.
pub const PAGE: &str = "page";
/// `NAME [--until UPTIME] -- TEXT`, for each value. TEXT has no escapes.
pub const VALUE: &str = "value";
