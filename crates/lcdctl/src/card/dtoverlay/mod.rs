//! Turns Linux's overlay for a panel, `dtoverlay=hd44780-lcd` in config.txt, into settings.

mod find;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use barelcd_app::settings::Settings;

use super::backup::CardFiles;
use super::firmware::BootFirmware;
use super::names::CONFIG;
use super::text::warning;
use super::{config, edit, filters};
use find::{DtOverlay, OverlayKind};

/// As `hd44780-i2c-lcd` names them, and the expander's pins that it gives them.
const BACKPACK_LINES: [&str; 8] = ["rs", "rw", "en", "bl", "d4", "d5", "d6", "d7"];
const USUAL_BACKPACK: [u8; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

/// The panel that a card describes to Linux.
#[derive(PartialEq)]
pub struct LinuxPanel {
    bus: OverlayKind,
    /// Keys, without their `lcd.`, and values.
    settings: Vec<(&'static str, String)>,
}

impl LinuxPanel {
    /// Returns `None`, with a warning, unless the overlay describes one panel that settings can express.
    pub fn on_card(
        folder: &Path,
        firmware: &BootFirmware,
        present: &CardFiles,
        originals: &CardFiles,
        has_own_cmdline: bool,
    ) -> Option<Self> {
        let mut config = present.get(CONFIG)?;
        // A first install that was killed may have replaced config.txt, and not yet cmdline.txt.
        if config::is_barelcd_config(config) && !has_own_cmdline {
            config = originals.get(CONFIG).unwrap_or(config);
        }
        Self::in_config(&filters::lines(folder, config), firmware)
            .inspect_err(|cause| warning!("{NOT_USED}: {cause:#}. {ADVICE}"))
            .ok()?
    }

    fn in_config(lines: &[String], firmware: &BootFirmware) -> Result<Option<Self>> {
        let mut choices: Vec<(Self, Vec<&str>)> = Vec::new();
        for board in firmware.boards() {
            let [panel, if_true] = [false, true].map(|unknown| {
                find::for_board(lines, board, unknown)
                    .map(Self::of)
                    .transpose()
            });
            let (panel, if_true) = (panel?, if_true?);
            ensure!(
                panel == if_true,
                "it depends on a filter that only the Pi can judge; if that is true, it means `{}`",
                if_true.map(|panel| panel.words()).unwrap_or_default()
            );
            let Some(panel) = panel else { continue };
            match choices.iter_mut().find(|(other, _)| *other == panel) {
                Some((_, boards)) => boards.push(board.name),
                None => choices.push((panel, vec![board.name])),
            }
        }
        let meanings = choices
            .iter()
            .map(|(panel, boards)| format!("`{}` on a {}", panel.words(), boards.join(", ")));
        ensure!(
            choices.len() <= 1,
            "it means {}",
            meanings.collect::<Vec<_>>().join(", but ")
        );
        let is_overlay = |line: &String| config::entry(line).1.starts_with("hd44780-");
        ensure!(
            !choices.is_empty() || !lines.iter().any(is_overlay),
            "it is not one of Raspberry Pi OS's two, or its section applies to no board that this card boots"
        );
        Ok(choices.pop().map(|(panel, _)| panel))
    }

    /// Converts an overlay's parameters, using the overlay's own defaults.
    fn of(DtOverlay { bus, parameters }: DtOverlay) -> Result<Self> {
        let given = |name: &str| {
            // The first hd44780-lcd had `lcd_` before each name.
            let is_named = |other: &str| other.strip_prefix("lcd_").unwrap_or(other) == name;
            let found = parameters.iter().rfind(|(other, _)| is_named(other));
            found.map(|&(_, value)| value)
        };
        let number = |name: &str, default: u8| match given(name) {
            Some(value) => filters::number(value)
                .with_context(|| format!("`{name}={value}` is not a number from 0 to 255")),
            None => Ok(default),
        };
        let mut settings = Vec::new();
        match bus {
            OverlayKind::Gpio => {
                let data = [
                    ("pin_d4", 6),
                    ("pin_d5", 13),
                    ("pin_d6", 19),
                    ("pin_d7", 26),
                ];
                let [d4, d5, d6, d7] = data.map(|(name, default)| number(name, default));
                settings.push(("rs", number("pin_rs", 20)?.to_string()));
                settings.push(("e", number("pin_en", 21)?.to_string()));
                settings.push(("data", format!("{},{},{},{}", d4?, d5?, d6?, d7?)));
                if given("pin_bl").is_some() {
                    settings.push(("backlight", number("pin_bl", 0)?.to_string()));
                }
            }
            OverlayKind::I2c => {
                let mut pins = USUAL_BACKPACK;
                for (pin, line) in pins.iter_mut().zip(BACKPACK_LINES) {
                    *pin = number(&format!("pin_{line}"), *pin)?;
                }
                ensure!(
                    given("i2c-path").is_none(),
                    "`i2c-path` names a bus, and barelcd uses the one on GPIO2 and GPIO3"
                );
                settings.push(("wiring", "i2c".into()));
                settings.push(("address", format!("0x{:02X}", number("addr", 0x27)?)));
                if pins != USUAL_BACKPACK {
                    let [rs, rw, e, backlight, data @ ..] = pins.map(|pin| format!("P{pin}"));
                    settings.extend([("rs", rs), ("e", e), ("data", data.join(","))]);
                    settings.extend([("rw", rw), ("backlight", backlight)]);
                }
            }
        }
        let (columns, rows) = (number("display_width", 16)?, number("display_height", 2)?);
        settings.push(("size", format!("{columns}x{rows}")));
        Ok(Self { bus, settings })
    }

    fn words(&self) -> String {
        words(&self.settings)
    }

    /// The words to add to `own`, the user's settings, which they never override. Prints what it did.
    pub fn words_to_add(&self, own: &str) -> String {
        let in_force = Settings::parse(own.as_bytes()).0;
        let differs = |(key, value): &&(&str, String)| {
            !in_force
                .values()
                .any(|setting| setting.0 == *key && setting.1 == *value)
        };
        // The overlay's pin keys would override the pins of the user's preset.
        let assigns_pins = |(key, _): &&(&str, String)| ["wiring", "rs", "e", "data"].contains(key);
        let has_preset = edit::has_key(own, "wiring");
        let (overruled, added): (Vec<_>, Vec<_>) = if has_preset
            && self
                .settings
                .iter()
                .filter(assigns_pins)
                .any(|pin| differs(&pin))
        {
            (self.settings.iter().collect(), Vec::new())
        } else {
            self.settings.iter().partition(|setting| {
                edit::has_key(own, setting.0) || (has_preset && assigns_pins(setting))
            })
        };
        let (overruled, added) = (words(overruled.into_iter().filter(differs)), words(added));

        let problems = edit::new_problems(own, &format!("{added} {own}"));
        if !problems.is_empty() {
            warning!(
                "{NOT_USED}: it means `{added}`; {}. {ADVICE}",
                problems.join("; ")
            );
            return String::new();
        }
        let name = self.bus.overlay();
        if !added.is_empty() {
            println!("From dtoverlay={name} in {CONFIG}: {added}");
        }
        if !overruled.is_empty() {
            println!("Your own settings win over these of dtoverlay={name}: {overruled}");
        }
        added
    }
}

const NOT_USED: &str = "config.txt: the panel's dtoverlay was not turned into settings";
const ADVICE: &str = "Give the panel's settings with --args, unless cmdline.txt has them";

fn words<'a>(settings: impl IntoIterator<Item = &'a (&'static str, String)>) -> String {
    let words = settings
        .into_iter()
        .map(|(key, value)| format!("lcd.{key}={value}"));
    words.collect::<Vec<_>>().join(" ")
}
