//! Lists the wires that the settings call for, for wiring diagrams and diagnostics.

use alloc::vec::Vec;
use core::fmt;

use super::hardware::{I2cChip, has_pull_up};
use super::header::header_pin;
use super::model::Settings;
use super::wiring::{Connection, SPI_CE0, SPI_MISO, SPI_MOSI, SPI_SCLK};

const DATA_NAMES: [&str; 8] = ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"];
const BUTTON_NAMES: [&str; 4] = ["next", "previous", "pause", "display"];
const DATA_COLOURS: [u32; 8] = [
    0xF8_88_C8, 0xE8_EC_F0, 0xB0_A8_38, 0x38_A8_70, 0x58_B0_F8, 0xC0_90_F8, 0xF8_98_48, 0x48_E0_D8,
];
const BUTTON_COLOURS: [u32; 4] = [0xB8_F0_A0, 0xF8_F0_B0, 0xA8_D8_F8, 0xD8_58_B0];

/// What a wire carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    Vss,
    Vdd,
    V0,
    Rs,
    Rw,
    E,
    E2,
    /// DB0 to DB7.
    Data(u8),
    Anode,
    Cathode,
    Red,
    Green,
    Blue,
    Gnd,
    Vcc,
    Sda,
    Scl,
    Ce0,
    Miso,
    Mosi,
    Sclk,
    /// The pin of a backpack's LED jumper that leads to the panel's anode.
    LedJumper,
    /// One of the four buttons, counted from 0.
    Button(u8),
}

impl Signal {
    /// The colour of its wire from a GPIO, as 0xRRGGBB. It is the same in every wiring.
    fn colour(self) -> u32 {
        match self {
            Self::Rs | Self::Sda | Self::Ce0 => 0xF8_D8_48,
            Self::E | Self::Scl | Self::Sclk => 0x58_D8_78,
            Self::Rw | Self::Miso => 0x78_88_F8,
            Self::Data(bit) => DATA_COLOURS[usize::from(bit) % DATA_COLOURS.len()],
            Self::Button(index) => BUTTON_COLOURS[usize::from(index) % BUTTON_COLOURS.len()],
            Self::Red => 0xE8_28_28,
            Self::Green => 0x18_C0_18,
            Self::Blue => 0x28_58_F8,
            Self::Cathode | Self::LedJumper => 0x90_68_F8,
            _ => 0xC0_80_58,
        }
    }

    /// Returns the label printed on the panel or backpack, or the signal's function if it has none.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vss => "VSS",
            Self::Vdd => "VDD",
            Self::V0 => "V0",
            Self::Rs => "RS",
            Self::Rw => "R/W",
            Self::E => "E",
            Self::E2 => "E2",
            Self::Anode => "A",
            Self::Cathode => "K",
            Self::Red => "red",
            Self::Green => "green",
            Self::Blue => "blue",
            Self::LedJumper => "LED",
            Self::Gnd => "GND",
            Self::Vcc => "VCC",
            Self::Sda => "SDA",
            Self::Scl => "SCL",
            Self::Ce0 => "CE0",
            Self::Miso => "MISO",
            Self::Mosi => "MOSI",
            Self::Sclk => "SCLK",
            Self::Data(bit) => DATA_NAMES.get(usize::from(bit)).unwrap_or(&"DB"),
            Self::Button(index) => BUTTON_NAMES.get(usize::from(index)).unwrap_or(&"button"),
        }
    }

    /// Whether the Pi only reads it.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Miso | Self::Button(_))
    }
}

/// The Pi or power-supply end of a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    Gpio(u8),
    Ground,
    FiveVolts,
    /// 3.3 V.
    ThreeVolts,
    /// The wiper of the contrast trimmer.
    Trimmer,
    /// 5 V, through the backlight's resistor.
    Resistor,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gpio(pin) => return write!(f, "GPIO{pin}"),
            Self::Ground => "ground",
            Self::FiveVolts => "5 V",
            Self::ThreeVolts => "3.3 V",
            Self::Trimmer => "trimmer's wiper",
            Self::Resistor => "5 V through 220 ohms",
        })
    }
}

impl Source {
    /// Returns the physical pin on the 40-pin header. For power and ground it is the lowest-numbered.
    pub fn header_pin(self) -> Option<u8> {
        match self {
            Self::Gpio(gpio) => header_pin(gpio),
            Self::Ground => Some(6),
            Self::FiveVolts => Some(2),
            Self::ThreeVolts => Some(1),
            Self::Trimmer | Self::Resistor => None,
        }
    }

    /// The usual colour of a supply's wire, as 0xRRGGBB.
    pub fn colour(self) -> u32 {
        match self {
            Self::Ground => 0x88_98_A8,
            Self::FiveVolts | Self::Resistor => 0xF8_68_58,
            Self::ThreeVolts => 0xF8_C0_98,
            Self::Gpio(_) | Self::Trimmer => 0xE8_EC_F0,
        }
    }
}

/// A component in series with a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    Transistor,
    Resistor,
    LevelShifter,
    /// A push button between the GPIO and ground.
    Button,
    /// A resistor from the wire to 3.3 V.
    PullUp,
    /// A PNP transistor that switches 3.3 V.
    HighSideTransistor,
}

/// One connection to the panel, its backlight or a button.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wire {
    pub kind: Signal,
    /// The name of [`Self::kind`].
    pub signal: &'static str,
    /// The pin on the standard 16-pin connector. `None` for panels with another pinout.
    pub panel_pin: Option<u8>,
    pub source: Source,
    pub part: Option<Part>,
    /// The wire's colour in every diagram, as 0xRRGGBB.
    pub colour: u32,
}

impl Settings {
    /// Whether the hardware is a board that sits on the header, and so needs no wires.
    pub fn plugs_on(&self) -> bool {
        self.preset.plugs_on
    }

    /// Returns the wires of the panel in pin order, then those of the backlight and the buttons. The
    /// list is empty if the wiring is invalid.
    pub fn wires(&self) -> Vec<Wire> {
        use Source::{FiveVolts, Gpio, Ground, Resistor, ThreeVolts, Trimmer};

        let mut wires = Vec::new();
        let Some(wiring) = self.wiring() else {
            return wires;
        };
        let has_usual_connector = matches!(wiring.connection, Connection::Parallel(_))
            && !self.module().geometry.has_two_controllers();
        // A `pin` of 0 means that there is no connector pin.
        let mut add = |pin: u8, kind: Signal, source: Source, part| {
            wires.push(Wire {
                kind,
                signal: kind.name(),
                panel_pin: (has_usual_connector && pin > 0).then_some(pin),
                source,
                part,
                colour: match source {
                    Gpio(_) => kind.colour(),
                    _ => source.colour(),
                },
            })
        };
        // With an active-low backlight the GPIO sinks the cathode directly. GPIOs are not 5 V
        // tolerant, so the anode uses 3.3 V.
        let (anode, switch) = match wiring.backlight_is_active_low {
            true => (ThreeVolts, Part::Resistor),
            false => (Resistor, Part::Transistor),
        };
        match &wiring.connection {
            Connection::Parallel(pins) => {
                add(1, Signal::Vss, Ground, None);
                add(2, Signal::Vdd, FiveVolts, None);
                add(3, Signal::V0, Trimmer, None);
                add(4, Signal::Rs, Gpio(pins.rs), None);
                add(5, Signal::Rw, self.hardware.rw.map_or(Ground, Gpio), None);
                add(6, Signal::E, Gpio(pins.e), None);
                if let Some(e2) = pins.e2 {
                    add(0, Signal::E2, Gpio(e2), None);
                }
                for (bit, &gpio) in (8 - pins.data.len() as u8..).zip(&pins.data) {
                    add(7 + bit, Signal::Data(bit), Gpio(gpio), None);
                }
                if wiring.backlight.is_empty() {
                    add(15, Signal::Anode, Resistor, None);
                    add(16, Signal::Cathode, Ground, None);
                }
            }
            Connection::I2c { .. } => {
                // The ST7032 and US2066 have a voltage booster, and their initialization assumes 3.3 V.
                let is_low_voltage = self.module().family.has_contrast();
                let supply = if is_low_voltage {
                    ThreeVolts
                } else {
                    FiveVolts
                };
                let shifter = (!is_low_voltage && !self.plugs_on()).then_some(Part::LevelShifter);
                add(0, Signal::Gnd, Ground, None);
                add(0, Signal::Vcc, supply, None);
                let device = self.hardware.i2c;
                for (signal, gpio) in [(Signal::Sda, device.sda), (Signal::Scl, device.scl)] {
                    // A level shifter has its own pull-ups.
                    let pull_up = (!has_pull_up(gpio)).then_some(Part::PullUp);
                    add(0, signal, Gpio(gpio), shifter.or(pull_up));
                }
            }
            Connection::Pixi { .. } => {
                add(0, Signal::Ce0, Gpio(SPI_CE0), None);
                add(0, Signal::Miso, Gpio(SPI_MISO), None);
                add(0, Signal::Mosi, Gpio(SPI_MOSI), None);
                add(0, Signal::Sclk, Gpio(SPI_SCLK), None);
            }
        }
        let has_led_jumper = matches!(
            self.i2c().map(|device| device.chip),
            Some(I2cChip::Pcf8574(_))
        );
        match wiring.backlight[..] {
            [] => {}
            // The backpack switches the cathode itself, so the GPIO supplies the anode.
            [gpio] if has_led_jumper => {
                let part = match wiring.backlight_is_active_low {
                    true => Part::HighSideTransistor,
                    false => Part::Resistor,
                };
                add(0, Signal::LedJumper, Gpio(gpio), Some(part));
            }
            ref pins => {
                let cathodes = match pins.len() {
                    1 => &[Signal::Cathode][..],
                    _ => &[Signal::Red, Signal::Green, Signal::Blue],
                };
                add(15, Signal::Anode, anode, None);
                for ((pin, &signal), &gpio) in (16..).zip(cathodes).zip(pins) {
                    add(pin, signal, Gpio(gpio), Some(switch));
                }
            }
        }
        for (index, &gpio) in (0..).zip(&wiring.buttons) {
            add(0, Signal::Button(index), Gpio(gpio), Some(Part::Button));
        }
        wires
    }
}
