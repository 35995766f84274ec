//! Reads config.txt as the boot firmware does, to find the device tree overlay for a panel.
//!
//! A `dtparam` line belongs to the last overlay before it. A filter holds until one of its own
//! kind or `[all]`, and filters of different kinds must all be true.

use std::path::Path;

use crate::card::boards::PiModel;
use crate::card::{config, files, text};

/// The limit on `include` lines, which stops files that include each other.
const MAX_INCLUDES: usize = 16;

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

/// The lines of `config`, with those of the files that it includes from `folder`.
pub fn lines(folder: &Path, config: &[u8]) -> Vec<String> {
    let split = |file: &[u8]| -> Vec<String> {
        text::lines(&text::decode(file))
            .map(str::to_owned)
            .collect()
    };
    let mut lines = split(config);
    for _ in 0..MAX_INCLUDES {
        let Some(at) = lines
            .iter()
            .position(|line| config::entry(line).0 == "include")
        else {
            break;
        };
        let name = config::entry(&lines[at]).1.trim_start_matches('/');
        // The boot firmware sees only the card, and goes on without a file that it cannot read.
        let file = Some(name)
            .filter(|name| !name.contains("..") && !name.contains([':', '\\']))
            .and_then(|name| files::read_if_present(&folder.join(name)).ok()?);
        lines.splice(at..=at, split(&file.unwrap_or_default()));
    }
    lines
}

/// The overlay that `board` ends up with. `unknown` stands for the filters that only a running Pi
/// can evaluate, such as a pin's level, a monitor or a serial number.
pub fn for_board<'a>(lines: &'a [String], board: &PiModel, unknown: bool) -> Option<DtOverlay<'a>> {
    let (mut is_for_model, mut is_otherwise_true) = (true, true);
    let (mut overlay, mut is_in_scope) = (None, false);
    for line in lines {
        if let Some((filter, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            let filter = filter.trim().to_ascii_lowercase();
            match filter.as_str() {
                "all" => (is_for_model, is_otherwise_true) = (true, true),
                "none" | "tryboot" => is_otherwise_true = false,
                _ => match selects(&filter, board) {
                    Some(is_selected) => is_for_model = is_selected,
                    None => is_otherwise_true &= unknown,
                },
            }
        }
        if !(is_for_model && is_otherwise_true) {
            continue;
        }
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

/// Whether `filter` selects `board`, if it goes by the model.
fn selects(filter: &str, board: &PiModel) -> Option<bool> {
    match filter.strip_prefix("board-type=") {
        Some(code) => Some(number(code)? == board.code),
        None => (filter.starts_with("pi") || filter.starts_with("cm"))
            .then(|| board.filters.contains(&filter)),
    }
}

/// Parses a number in C syntax, as the boot firmware does.
pub fn number(text: &str) -> Option<u8> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => u8::from_str_radix(&text[2..], 16),
        [b'0', ..] => u8::from_str_radix(text, 8),
        _ => text.parse(),
    }
    .ok()
}
