//! These scenes are shown once, at boot.

use alloc::format;
use core::time::Duration;

use barelcd::{Align, Layout, Overflow, Position, Screen, Text};
use barelcd_protocol::text::unescape;

use super::Canvas;
use crate::VERSION;

const SPLASH_TIME: Duration = Duration::from_millis(1500);

pub(super) fn problem(screen: &mut Screen, step: usize, problem: &str) -> Option<Duration> {
    if screen.rows() > 1 {
        let title = screen.first_that_fits(&["Wrong setting:", "Setting?"]);
        screen.line(0, Align::Left, title);
    }
    screen.scroll_once(step, problem.into())
}

/// Draws the version. It stays if no demo follows, since a blank panel looks broken.
pub(super) fn splash(
    screen: &mut Screen,
    step: usize,
    revision: &str,
    stays: bool,
) -> Option<Duration> {
    let title = format!("barelcd {VERSION}");
    let everything = format!("{title} {revision}");
    let one_row = [everything.as_str(), &title, "barelcd"];
    let first_row = screen.first_that_fits(&one_row[usize::from(screen.rows() > 1)..]);
    screen.centred(&[first_row, revision]);
    (step == 0 || stays).then_some(SPLASH_TIME)
}

pub(super) fn message(screen: &mut Screen, text: &str) -> Option<Duration> {
    let layout = Layout {
        overflow: Overflow::Wrap,
        ..Layout::default()
    };
    _ = screen.print(Position::default(), layout, Text::of(&unescape(text)));
    None
}
