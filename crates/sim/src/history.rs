//! Queries on a recorded sequence of screens.

use std::ops::Range;

use crate::VisibleScreen;

/// A screen, and when the panel began to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedScreen {
    pub at: u64,
    pub screen: VisibleScreen,
}

/// The screens that stayed unchanged for at least `quiet` nanoseconds, up to `end`. One that comes
/// back after a shorter interruption, as in a repair pass, is listed once.
pub fn settled_screens(screens: &[TimedScreen], end: u64, quiet: u64) -> Vec<TimedScreen> {
    let mut distinct: Vec<&TimedScreen> = screens.iter().collect();
    distinct.dedup_by(|next, kept| next.screen.looks_like(&kept.screen));
    let ends = distinct.iter().skip(1).map(|next| next.at).chain([end]);
    let mut settled: Vec<TimedScreen> = (distinct.iter().zip(ends))
        .filter(|(timed, end)| end.saturating_sub(timed.at) >= quiet)
        .map(|(&timed, _)| timed.clone())
        .collect();
    settled.dedup_by(|next, kept| next.screen.looks_like(&kept.screen));
    settled
}

/// Each unbroken span, up to `end`, in which the screen did not look like `wanted`.
pub fn mismatches(screens: &[TimedScreen], end: u64, wanted: &VisibleScreen) -> Vec<Range<u64>> {
    let mut spans = Vec::new();
    let mut since = None;
    for TimedScreen { at, screen } in screens {
        if !screen.looks_like(wanted) {
            since.get_or_insert(*at);
        } else if let Some(start) = since.take() {
            spans.push(start..*at);
        }
    }
    spans.extend(since.map(|start| start..end.max(start)));
    spans
}

/// The longest of [`mismatches`], in nanoseconds; 0 if there is none.
pub fn longest_mismatch(screens: &[TimedScreen], end: u64, wanted: &VisibleScreen) -> u64 {
    mismatches(screens, end, wanted)
        .iter()
        .map(|span| span.end - span.start)
        .max()
        .unwrap_or(0)
}
