//! Questions about a run of frames.

use std::ops::Range;

use crate::Frame;

/// A frame, and when the glass began to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedFrame {
    pub at: u64,
    pub frame: Frame,
}

/// The pictures that stood for at least `quiet` nanoseconds, up to `end`. One that comes back after
/// a briefer interruption, as in a repair pass, is listed once.
pub fn settled_frames(frames: &[TimedFrame], end: u64, quiet: u64) -> Vec<TimedFrame> {
    let mut pictures: Vec<&TimedFrame> = frames.iter().collect();
    pictures.dedup_by(|next, kept| next.frame.looks_like(&kept.frame));
    let ends = pictures.iter().skip(1).map(|next| next.at).chain([end]);
    let mut settled: Vec<TimedFrame> = (pictures.iter().zip(ends))
        .filter(|(timed, end)| end.saturating_sub(timed.at) >= quiet)
        .map(|(&timed, _)| timed.clone())
        .collect();
    settled.dedup_by(|next, kept| next.frame.looks_like(&kept.frame));
    settled
}

/// Each unbroken span, up to `end`, in which the glass did not look like `wanted`.
pub fn differences(frames: &[TimedFrame], end: u64, wanted: &Frame) -> Vec<Range<u64>> {
    let mut spans = Vec::new();
    let mut since = None;
    for TimedFrame { at, frame } in frames {
        if !frame.looks_like(wanted) {
            since.get_or_insert(*at);
        } else if let Some(start) = since.take() {
            spans.push(start..*at);
        }
    }
    spans.extend(since.map(|start| start..end.max(start)));
    spans
}

/// The longest of [`differences`], in nanoseconds; 0 if there is none.
pub fn longest_difference(frames: &[TimedFrame], end: u64, wanted: &Frame) -> u64 {
    differences(frames, end, wanted)
        .iter()
        .map(|span| span.end - span.start)
        .max()
        .unwrap_or(0)
}
