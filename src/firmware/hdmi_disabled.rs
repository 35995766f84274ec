//! The replacement for `hdmi.rs` in a build without the `hdmi` feature.

use core::fmt;

use barelcd::Instant;
use barelcd_app::{App, Board};

pub struct Hdmi;

impl Hdmi {
    pub fn new(_is_on: bool, _model: &'static str, _revision: &'static str) -> Self {
        Self
    }

    pub fn poll(
        &mut self,
        _: &mut App<impl Board>,
        _: Instant,
        _: Option<Instant>,
    ) -> Option<Instant> {
        None
    }
}

/// # Safety
///
/// Always safe. It is marked to match the real function.
pub unsafe fn show_fault(_report: fmt::Arguments<'_>, _footer: fmt::Arguments<'_>) {}
