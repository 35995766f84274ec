//! Limits shared by the firmware and lcdctl.

use core::time::Duration;

/// The most bytes in a console line.
pub const MAX_LINE: usize = 1024;
/// The TCP port of the board's console.
pub const CONSOLE_PORT: u16 = 2323;
pub const MAX_PAGES: usize = 16;
/// The most notices that are kept, with those that newer ones hide.
pub const MAX_NOTICES: usize = 8;
/// The most notices that `--queue` holds back.
pub const MAX_QUEUED_NOTICES: usize = 16;
pub const MAX_VALUES: usize = 128;
/// The most bytes in a value. The rest is cut off.
pub const MAX_VALUE_BYTES: usize = 256;
/// The most characters in the name of a page or of a value.
pub const MAX_PAGE_NAME: usize = 32;
/// The longest time that a command takes as SECONDS: a year.
pub const MAX_SECONDS: u32 = 366 * 86_400;
/// The most bytes in an HTTP request's body.
pub const MAX_BODY: usize = 16 * 1024;
/// The most bytes in a webhook's body. Alertmanager sends tens of KiB.
pub const MAX_HOOK_BODY: usize = 64 * 1024;
/// How long that body may take to arrive.
pub const BODY_TIMEOUT: Duration = Duration::from_secs(10);
/// The fewest characters in a token.
pub const MIN_TOKEN: usize = 16;
/// How long a notice or a page is displayed, unless the command gives a time.
pub const DEFAULT_DISPLAY_TIME: Duration = Duration::from_secs(5);
/// The most values that follow MQTT topics.
pub const MAX_FOLLOWS: usize = 32;
/// The most bytes in a topic that is followed.
pub const MAX_TOPIC_BYTES: usize = 200;
/// The most commands in one batch. Their bytes are limited by [`MAX_BODY`].
pub const MAX_BATCH_LINES: usize = 256;
