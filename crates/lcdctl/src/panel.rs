//! The simulated hardware that a set of settings describes.

use anyhow::{Context, Result};
use barelcd::bus::{Lamp, Pinout};
use barelcd::{Family, Panel, Timing};
use barelcd_app::settings::{self, Connection, Settings};
use barelcd_sim::{
    Assembly, BacklightPins, Charset, Controller, DataPins, Geometry, I2cChip, Rom, Setup, Speed,
    Traces, Wiring,
};

use crate::Target;

/// The settings as the firmware will read them. It reports the wrong ones itself.
pub fn settings(target: &Target) -> Settings {
    Settings::parse(target.args.as_bytes()).0
}

/// The panel, for a command that can do nothing without one.
pub fn required_setup(target: &Target) -> Result<Setup> {
    let (settings, problems) = Settings::parse(target.args.as_bytes());
    setup(&settings).with_context(|| {
        let problems: Vec<_> = problems.iter().map(ToString::to_string).collect();
        format!(
            "the wiring is impossible, so there is no panel: {}",
            problems.join("; ")
        )
    })
}

/// The simulated circuit, or `None` if the wiring is impossible.
pub fn circuit(settings: &Settings) -> Option<barelcd_sim::Circuit> {
    assembly(settings).map(Into::into)
}

/// The simulated circuit, for a command that needs a panel.
pub fn required_circuit(target: &Target) -> Result<barelcd_sim::Circuit> {
    required_assembly(target).map(Into::into)
}

/// The same with all that a [`Setup`] cannot say.
pub fn required_assembly(target: &Target) -> Result<Assembly> {
    required_setup(target).map(|setup| assemble(setup, &settings(target)))
}

/// The hardware that `settings` ask for, or `None` if their wiring is impossible.
pub fn assembly(settings: &Settings) -> Option<Assembly> {
    setup(settings).map(|setup| assemble(setup, settings))
}

fn assemble(setup: Setup, settings: &Settings) -> Assembly {
    let mut assembly = Assembly::from(setup);
    assembly.other_rom = Charset::named(settings.module().charset.name());
    let Some(hardware) = settings.hardware() else {
        return assembly;
    };
    assembly.rw = hardware.rw;
    assembly.i2c = match hardware.i2c.chip {
        settings::I2cChip::Pcf8574(pinout) => I2cChip::Pcf8574(traces(pinout)),
        settings::I2cChip::Mcp23008(pinout) => I2cChip::Mcp23008(traces(pinout)),
        settings::I2cChip::Mcp23017(pinout) => I2cChip::Mcp23017(traces(pinout)),
        _ if hardware.module.family == Family::ST7032 => I2cChip::St7032,
        _ if hardware.module.family == Family::US2066 => I2cChip::Us2066,
        _ => I2cChip::Aip31068,
    };
    if let settings::I2cChip::BuiltIn(led_chips) = hardware.i2c.chip {
        // In QEMU every address seems to answer, so the firmware takes the first.
        assembly.led_chip = led_chips.first().map(|chip| chip.address());
        // To the simulator an OLED is a WS0010.
        assembly.controller = Controller::Hd44780;
    }
    assembly
}

fn traces(pinout: Pinout) -> Traces {
    let mut traces = Traces::new(pinout.rs, pinout.e, pinout.data);
    traces.rw = pinout.rw;
    traces.leds = match pinout.backlight {
        Lamp::One(pin) => Some([pin; 3]),
        Lamp::Rgb(pins) => Some(pins),
        _ => None,
    };
    traces.leds_are_active_low = pinout.backlight_is_active_low;
    traces
}

/// The panel that `settings` ask for, or `None` if their wiring is impossible.
fn setup(settings: &Settings) -> Option<Setup> {
    let wiring = settings.wiring()?;
    let active_low = wiring.backlight_is_active_low;
    let Panel {
        geometry,
        controller,
        rom,
        timing,
    } = settings.panel;
    let (columns, rows) = (geometry.columns().into(), geometry.rows().into());
    Some(Setup {
        geometry: match geometry.has_two_lines() {
            true => Geometry::new(columns, rows)?,
            false => Geometry::linear(columns)?,
        },
        rom: match rom {
            barelcd::Rom::A00 => Rom::A00,
            barelcd::Rom::A02 => Rom::A02,
        },
        controller: match controller {
            barelcd::Controller::Hd44780 => Controller::Hd44780,
            barelcd::Controller::Vfd => Controller::Vfd,
            barelcd::Controller::Oled => Controller::Oled,
        },
        speed: match timing {
            Timing::Fast => Speed::Fast,
            Timing::Safe => Speed::Safe,
            Timing::Slow => Speed::Slow,
        },
        wiring: match &wiring.connection {
            Connection::Parallel(pins) => Wiring::Gpio {
                rs: pins.rs,
                e: pins.e,
                e2: pins.e2,
                data: match pins.data[..].try_into() {
                    Ok(four) => DataPins::Four(four),
                    Err(_) => DataPins::Eight(pins.data[..].try_into().ok()?),
                },
            },
            Connection::Pixi { swap } => Wiring::Pixi { swapped: *swap },
            Connection::I2c { .. } => Wiring::Pcf8574 {
                address: *settings.hardware()?.addresses().first()?,
            },
        },
        backlight: match wiring.backlight[..] {
            [pin] => BacklightPins::One { pin, active_low },
            [red, green, blue] => BacklightPins::Rgb {
                pins: [red, green, blue],
                active_low,
            },
            _ => BacklightPins::None,
        },
        ..Setup::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn setup_for(args: &str) -> Option<Setup> {
        setup(&Settings::parse(args.as_bytes()).0)
    }

    #[test]
    fn the_panel_follows_the_settings() {
        assert_eq!(setup_for(""), Some(Setup::default()));
        let args = "LCD.Size=20X4 lcd.rom=a02 lcd.controller=vfd lcd.timing=fast \
                    lcd.wiring=i2c lcd.address=0x3F";
        let wanted = Setup {
            geometry: Geometry::new(20, 4).unwrap(),
            rom: Rom::A02,
            controller: Controller::Vfd,
            speed: Speed::Fast,
            wiring: Wiring::Pcf8574 { address: 0x3F },
            ..Setup::default()
        };
        assert_eq!(setup_for(args), Some(wanted));
        let backlight = BacklightPins::Rgb {
            pins: [17, 27, 18],
            active_low: true,
        };
        assert_eq!(
            setup_for("lcd.backlight=17,27,18,low").unwrap().backlight,
            backlight
        );
    }

    #[test]
    fn each_named_wiring_is_the_simulators_product_of_that_name() {
        for name in Assembly::products() {
            let settings = Settings::parse(format!("lcd.wiring={name}").as_bytes()).0;
            let (mut ours, product) = (
                assembly(&settings).unwrap(),
                Assembly::product(name).unwrap(),
            );
            let charset = |assembly| barelcd_sim::Simulator::of(assembly).sight().charset;
            assert_eq!(charset(ours), charset(product), "{name}");
            (ours.rom, ours.other_rom) = (product.rom, product.other_rom);
            assert_eq!(ours, product, "{name}");
        }
    }

    #[test]
    fn the_two_kinds_of_16x1_are_told_apart() {
        let geometry = |args| setup_for(args).map(|setup| setup.geometry);
        assert_eq!(geometry("lcd.size=16x1"), Geometry::new(16, 1));
        assert_eq!(geometry("lcd.size=16x1-linear"), Geometry::linear(16));
    }

    #[test]
    fn an_impossible_wiring_has_no_panel() {
        assert_eq!(setup_for("lcd.rs=5"), None);
    }
}
