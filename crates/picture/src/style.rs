//! Drawing options: the display technology, the scale, and the cursor's blink.

use std::time::Duration;

use barelcd_sim::{Circuit, Controller, I2cChip};

/// The display technology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Look {
    /// Dark dots on the usual yellow-green backlight.
    #[default]
    Lcd,
    /// The same with three LEDs, which together give white.
    RgbLcd,
    /// Glowing blue-green dots that follow the brightness.
    Vfd,
    /// Amber dots on black.
    Oled,
}

impl Look {
    /// The look of a simulated panel.
    pub fn for_circuit(circuit: &Circuit) -> Self {
        match circuit.controller {
            _ if circuit.wiring.i2c_controller() == Some(I2cChip::Us2066) => Self::Oled,
            Controller::Vfd => Self::Vfd,
            Controller::Oled => Self::Oled,
            Controller::Hd44780 if circuit.has_rgb_backlight() => Self::RgbLcd,
            Controller::Hd44780 => Self::Lcd,
        }
    }
}

/// How a PNG or GIF is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// The display technology.
    pub look: Look,
    /// Pixels from one dot to the next, 2 to 32.
    pub scale: u8,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            look: Look::Lcd,
            scale: 5,
        }
    }
}

/// Whether a blinking cursor is lit at `time`, and how much longer it stays that way.
pub fn blink_phase(time: Duration) -> (bool, Duration) {
    // 102,400 cycles of the controller's nominal 270 kHz clock.
    const HALF_PERIOD_NS: u128 = 379_000_000;
    let time = time.as_nanos();
    let left = HALF_PERIOD_NS - time % HALF_PERIOD_NS;
    (
        (time / HALF_PERIOD_NS).is_multiple_of(2),
        Duration::from_nanos(left as u64),
    )
}
