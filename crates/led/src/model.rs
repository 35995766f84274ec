//! The boards, by the revision code that the boot firmware gives.

/// Set in the codes that have a model's number in bits 4 to 11. Only 32-bit boards have others.
const NEW_STYLE: u32 = 1 << 23;

/// How a model's green LED is switched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Led {
    Gpio {
        pin: u8,
        is_lit_when_high: bool,
    },
    /// A pin of an expander that only the boot firmware can reach. High lights it.
    Expander {
        pin: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    pub led: Option<Led>,
}

impl Model {
    /// An unknown model has no LED, since each of these pins does something else on another:
    /// GPIO29 belongs to a 3B's Ethernet chip, and GPIO42 to a Zero 2 W's Bluetooth.
    pub fn of(revision: Option<u32>) -> Self {
        let gpio = |pin, is_lit_when_high| {
            Some(Led::Gpio {
                pin,
                is_lit_when_high,
            })
        };
        let expander = Some(Led::Expander { pin: 130 });
        let revision = revision.filter(|revision| revision & NEW_STYLE != 0);
        let (name, led) = match revision.map(|revision| revision >> 4 & 0xFF) {
            Some(0x04) => ("Raspberry Pi 2B", gpio(47, true)),
            Some(0x08) => ("Raspberry Pi 3B", expander),
            Some(0x0A) => ("Compute Module 3", expander),
            Some(0x0D) => ("Raspberry Pi 3B+", gpio(29, true)),
            Some(0x0E) => ("Raspberry Pi 3A+", gpio(29, true)),
            Some(0x10) => ("Compute Module 3+", expander),
            Some(0x11) => ("Raspberry Pi 4B", gpio(42, true)),
            Some(0x12) => ("Raspberry Pi Zero 2 W", gpio(29, false)),
            Some(0x13) => ("Raspberry Pi 400", gpio(42, true)),
            Some(0x14) => ("Compute Module 4", gpio(42, true)),
            Some(0x15) => ("Compute Module 4S", expander),
            _ => ("an unknown Raspberry Pi", None),
        };
        Self { name, led }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_revision_codes_give_their_leds() {
        let gpio = |pin, is_lit_when_high| Led::Gpio {
            pin,
            is_lit_when_high,
        };
        for (revision, name, led) in [
            (0xA0_2082, "Raspberry Pi 3B", Led::Expander { pin: 130 }),
            (0xA0_20D3, "Raspberry Pi 3B+", gpio(29, true)),
            (0x90_20E0, "Raspberry Pi 3A+", gpio(29, true)),
            (0x90_2120, "Raspberry Pi Zero 2 W", gpio(29, false)),
            (0xA2_2042, "Raspberry Pi 2B", gpio(47, true)),
            (0xD0_3114, "Raspberry Pi 4B", gpio(42, true)),
            (0xC0_3130, "Raspberry Pi 400", gpio(42, true)),
            (0xB0_3140, "Compute Module 4", gpio(42, true)),
            // The top bits are flags for the warranty and the OTP memory.
            (0xE2A0_20D3, "Raspberry Pi 3B+", gpio(29, true)),
        ] {
            let led = Some(led);
            assert_eq!(Model::of(Some(revision)), Model { name, led });
        }
    }

    #[test]
    fn an_unknown_model_has_no_pin() {
        // A Pi 5, a future model, a code of the old style with a 3B+'s bits, and no answer.
        for revision in [Some(0xC0_4170), Some(0xA0_2FF0), Some(0xD3), Some(0), None] {
            assert_eq!(Model::of(revision).led, None);
        }
    }
}
