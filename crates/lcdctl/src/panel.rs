//! Builds the simulated circuit that a set of settings describes.

use anyhow::{Context, Result};
use barelcd::bus::{self, Pinout};
use barelcd::{Family, Timing};
use barelcd_app::settings::{self, Connection, Hardware, Settings};
use barelcd_sim::{
    BacklightPins, BackpackPins, Charset, Circuit, Controller, DataPins, Geometry, I2cChip,
    PanelWiring, Speed,
};

use crate::target::Target;

/// The settings as the firmware will read them. It reports the wrong ones itself.
pub fn settings(target: &Target) -> Settings {
    Settings::parse(target.args.as_bytes()).0
}

/// The circuit, for a command that needs a panel.
pub fn required_circuit(target: &Target) -> Result<Circuit> {
    let (settings, problems) = Settings::parse(target.args.as_bytes());
    circuit(&settings).with_context(|| {
        let problems: Vec<_> = problems.iter().map(ToString::to_string).collect();
        format!(
            "the wiring is impossible, so there is no panel: {}",
            problems.join("; ")
        )
    })
}

/// The circuit, or `None` if the wiring is impossible.
pub fn circuit(settings: &Settings) -> Option<Circuit> {
    let hardware = settings.hardware()?;
    let (module, active_low) = (hardware.module, hardware.wiring.backlight_is_active_low);
    let (columns, rows) = (
        module.geometry.columns().into(),
        module.geometry.rows().into(),
    );
    Some(Circuit {
        geometry: match module.geometry.has_two_lines() {
            true => Geometry::new(columns, rows)?,
            false => Geometry::linear(columns)?,
        },
        charset: Charset::named(module.charset.name())?,
        // The simulator gets a controller that is on I2C itself from the wiring.
        controller: match module.family {
            family if family == Family::VFD => Controller::Vfd,
            family if family == Family::WS0010 => Controller::Oled,
            _ => Controller::Hd44780,
        },
        speed: match module.timing {
            Timing::Fast => Speed::Fast,
            Timing::Safe => Speed::Safe,
            Timing::Slow => Speed::Slow,
        },
        wiring: wiring(&hardware)?,
        backlight: match hardware.wiring.backlight[..] {
            [pin] => BacklightPins::One { pin, active_low },
            [red, green, blue] => BacklightPins::Rgb {
                pins: [red, green, blue],
                active_low,
            },
            _ => BacklightPins::None,
        },
        ..Circuit::default()
    })
}

fn wiring(hardware: &Hardware) -> Option<PanelWiring> {
    Some(match &hardware.wiring.connection {
        Connection::Parallel(pins) => PanelWiring::Gpio {
            rs: pins.rs,
            rw: hardware.rw,
            e: pins.e,
            e2: pins.e2,
            data: match pins.data[..].try_into() {
                Ok(four) => DataPins::Four(four),
                Err(_) => DataPins::Eight(pins.data[..].try_into().ok()?),
            },
        },
        Connection::Pixi { swap } => PanelWiring::pixi(*swap),
        // In QEMU every address seems to answer, so the firmware takes the first that it tries.
        Connection::I2c { .. } => PanelWiring::I2c {
            address: *hardware.addresses().first()?,
            chip: i2c_chip(hardware),
            pins: barelcd_sim::I2cPins {
                sda: hardware.i2c.sda,
                scl: hardware.i2c.scl,
            },
            led_chip: match hardware.i2c.chip {
                settings::I2cChip::BuiltIn([first, ..]) => Some(first.address()),
                _ => None,
            },
        },
    })
}

fn i2c_chip(hardware: &Hardware) -> I2cChip {
    match hardware.i2c.chip {
        settings::I2cChip::Pcf8574(pinout) => I2cChip::Pcf8574(backpack_pins(pinout)),
        settings::I2cChip::Mcp23008(pinout) => I2cChip::Mcp23008(backpack_pins(pinout)),
        settings::I2cChip::Mcp23017(pinout) => I2cChip::Mcp23017(backpack_pins(pinout)),
        _ if hardware.module.family == Family::ST7032 => I2cChip::St7032,
        _ if hardware.module.family == Family::US2066 => I2cChip::Us2066,
        _ => I2cChip::Aip31068,
    }
}

fn backpack_pins(pinout: Pinout) -> BackpackPins {
    let mut pins = BackpackPins::new(pinout.rs, pinout.e, pinout.data);
    pins.rw = pinout.rw;
    pins.leds = match pinout.backlight {
        bus::BacklightPins::One(pin) => Some([pin; 3]),
        bus::BacklightPins::Rgb(pins) => Some(pins),
        _ => None,
    };
    pins.leds_are_active_low = pinout.backlight_is_active_low;
    pins
}

#[cfg(test)]
mod tests {
    use super::*;

    fn circuit_for(args: &str) -> Option<Circuit> {
        circuit(&Settings::parse(args.as_bytes()).0)
    }

    #[test]
    fn the_panel_follows_the_settings() {
        assert_eq!(circuit_for(""), Some(Circuit::default()));
        let args = "LCD.Size=20X4 lcd.rom=a02 lcd.controller=vfd lcd.timing=fast \
                    lcd.wiring=i2c lcd.address=0x3F";
        let wanted = Circuit {
            geometry: Geometry::new(20, 4).unwrap(),
            charset: Charset::A02,
            controller: Controller::Vfd,
            speed: Speed::Fast,
            wiring: PanelWiring::pcf8574(0x3F),
            ..Circuit::default()
        };
        assert_eq!(circuit_for(args), Some(wanted));
        let backlight = BacklightPins::Rgb {
            pins: [17, 27, 18],
            active_low: true,
        };
        assert_eq!(
            circuit_for("lcd.backlight=17,27,18,low").unwrap().backlight,
            backlight
        );
    }

    #[test]
    fn each_named_wiring_is_the_simulators_product_of_that_name() {
        for name in Circuit::products() {
            assert_eq!(
                circuit_for(&format!("lcd.wiring={name}")),
                Circuit::product(name),
                "{name}"
            );
        }
    }

    #[test]
    fn the_two_kinds_of_16x1_are_told_apart() {
        let geometry = |args| circuit_for(args).map(|circuit| circuit.geometry);
        assert_eq!(geometry("lcd.size=16x1"), Geometry::new(16, 1));
        assert_eq!(geometry("lcd.size=16x1-linear"), Geometry::linear(16));
    }

    #[test]
    fn an_impossible_wiring_has_no_panel() {
        assert_eq!(circuit_for("lcd.rs=5"), None);
    }
}
