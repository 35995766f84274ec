//! Finds the device tree overlay for a panel in config.txt.
//!
//! A `dtparam` line belongs to the last overlay before it.

use crate::card::boards::PiModel;
use crate::card::{config, filters};

#[derive(Clone, Copy, PartialEq)]
pub enum OverlayKind {
    Gpio,
    I2c,
}

impl OverlayKind {
    pub fn overlay(self) -> &'static str {
        match self {
            Self::Gpio => "hd44780-lcd",
            Self::I2c => "hd44780-i2c-lcd",
        }
    }
}

pub struct DtOverlay<'a> {
    pub bus: OverlayKind,
    /// Names and values, in order. Those of `dtparam` lines may be meant for the board itself.
    pub parameters: Vec<(&'a str, &'a str)>,
}

/// Returns the overlay that applies to `board`. See [`filters::active_lines`] for `unknown`.
pub fn for_board<'a>(lines: &'a [String], board: &PiModel, unknown: bool) -> Option<DtOverlay<'a>> {
    let (mut overlay, mut is_in_scope) = (None, false);
    for line in filters::active_lines(lines, board, unknown) {
        let (key, value) = config::entry(line);
        let parameters = match key.to_ascii_lowercase().as_str() {
            "dtoverlay" | "device_tree_overlay" => {
                let (name, parameters) = value.split_once([',', ':']).unwrap_or((value, ""));
                let name = name.trim().trim_end_matches(".dtbo");
                let mut buses = [OverlayKind::Gpio, OverlayKind::I2c].into_iter();
                let bus = buses.find(|bus| bus.overlay().eq_ignore_ascii_case(name));
                is_in_scope = bus.is_some();
                // Both overlays write the same node, so the last one counts.
                if let Some(bus) = bus {
                    overlay = Some(DtOverlay {
                        bus,
                        parameters: Vec::new(),
                    });
                }
                parameters
            }
            "dtparam" | "dtparams" | "device_tree_param" | "device_tree_params" => value,
            _ => continue,
        };
        if let Some(overlay) = overlay.as_mut().filter(|_| is_in_scope) {
            overlay
                .parameters
                .extend(parameters.split(',').map(|parameter| {
                    let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
                    (name.trim(), value.trim())
                }));
        }
    }
    overlay
}
