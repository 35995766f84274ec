//! The bytes that reach an MCP230xx, a controller with I2C of its own, and a backlight's chip.

use barelcd::bus::{BuiltInI2c, Bus, LedChip, Mcp230xx, Pinout, best_i2c_rate};
use barelcd::{Colour, Family, Geometry, Module, Position, Rgb};

use crate::rig::{I2cRecorder, MS, PainterRig, bytes};

fn module(family: Family) -> Module {
    Module::new(Geometry::default(), family)
}

#[test]
fn an_mcp23017_gets_its_levels_before_its_directions() {
    let mut plate = Mcp230xx::mcp23017(
        I2cRecorder::default(),
        0x20,
        400_000,
        Pinout::ADAFRUIT_PLATE,
    );
    plate
        .set_backlight(Colour {
            red: true,
            ..Colour::OFF
        })
        .unwrap();
    plate.i2c().writes.clear();
    plate.set_up().unwrap();
    let modes = [[0x05, 0x20], [0x0A, 0xA0], [0x12, 0x00]];
    let pins = [
        [0x09, 0x80],
        [0x19, 0x01],
        [0x06, 0x3F],
        [0x16, 0x00],
        [0x00, 0x3F],
        [0x10, 0x00],
    ];
    let written: Vec<_> = plate
        .i2c()
        .writes
        .iter()
        .map(|write| [write[1], write[2]])
        .collect();
    assert_eq!(written, [&modes[..], &pins, &[[0x01, 0x00]]].concat());
}

#[test]
fn at_400_khz_an_mcp23008_waits_out_a_character_with_two_more_bytes() {
    let bus = Mcp230xx::mcp23008(I2cRecorder::default(), 0x20, 400_000, Pinout::ADAFRUIT);
    let mut rig = PainterRig::without_panel(bus, module(Family::HD44780));
    rig.screen.write("a");
    rig.run(100 * MS);
    rig.screen.write("Hi");
    rig.run(MS);
    let wanted = [
        0x20, 0x09, 0xA6, 0xA2, 0xC6, 0xC2, 0xB2, 0xB2, 0xB6, 0xB2, 0xCE, 0xCA,
    ];
    assert_eq!(rig.painter.bus().i2c().writes.pop().unwrap(), wanted);
}

#[test]
fn characters_stream_only_while_the_bus_is_slower_than_the_controller() {
    let module = module(Family::AIP31068);
    let streamed = [vec![0x3E, 0x80, 0xC0, 0x40, b'H', b'i']];
    let paired = [vec![0x3E, 0x80, 0xC0, 0xC0, b'H', 0x40, b'i']];
    let apart =
        [[0x00, 0xC0], [0x40, b'H'], [0x40, b'i']].map(|pair| [&[0x3E], &pair[..]].concat());
    let rates = [
        (best_i2c_rate(module), &streamed[..]),
        (200_000, &paired),
        (400_000, &apart),
    ];
    for (hertz, wanted) in rates {
        let mut rig =
            PainterRig::without_panel(BuiltInI2c::new(I2cRecorder::default(), 0x3E, hertz), module);
        rig.run(100 * MS);
        rig.painter.bus().i2c().writes.clear();
        rig.screen.write("\nHi");
        rig.run(10 * MS);
        assert_eq!(rig.painter.bus().i2c().writes, wanted, "{hertz} Hz");
    }
}

#[test]
fn an_st7032_gets_200_ms_for_its_supply_and_a_new_contrast_at_once() {
    let mut rig = PainterRig::without_panel(
        BuiltInI2c::new(I2cRecorder::default(), 0x3E, 100_000),
        module(Family::ST7032),
    );
    let first = [0x38, 0x38, 0x38, 0x39, 0x14, 0x70, 0x56, 0x6C, 0x38];
    assert_eq!(bytes(&rig.run(240 * MS)), first);
    assert_eq!(bytes(&rig.run(20 * MS)), [0x08, 0x01, 0x06, 0x0C]);
    rig.screen.look.contrast = 100;
    assert_eq!(bytes(&rig.run(MS)), [0x39, 0x14, 0x7F, 0x57, 0x6C, 0x38]);
}

#[test]
fn a_four_row_us2066_has_its_rows_0x20_apart() {
    let module = Module::new(Geometry::new(20, 4).unwrap(), Family::US2066);
    let mut rig = PainterRig::without_panel(
        BuiltInI2c::new(I2cRecorder::default(), 0x3C, 100_000),
        module,
    );
    rig.run(100 * MS);
    for (row, column) in [(0, 19), (1, 0), (2, 0), (3, 1)] {
        rig.screen
            .set_code(Position::new(row, column), b'x')
            .unwrap();
    }
    let wanted = [0x93, 0x178, 0xC0, 0x178, 0xA0, 0x178, 0xE1, 0x178];
    assert_eq!(bytes(&rig.run(10 * MS)), wanted);
}

#[test]
fn the_first_backlight_chip_that_answers_gets_the_levels() {
    let tape = I2cRecorder {
        absent: vec![0x62],
        ..I2cRecorder::default()
    };
    let chips = &[LedChip::GROVE, LedChip::GROVE_V5, LedChip::WAVESHARE];
    let mut bus = BuiltInI2c::new(tape, 0x3E, 100_000).with_backlight(chips);
    bus.set_light(Rgb::new(1, 2, 3)).unwrap();
    bus.set_up().unwrap();
    let wanted = [[0x30, 4, 0x15], [0x30, 6, 1], [0x30, 7, 2], [0x30, 8, 3]];
    assert_eq!(bus.i2c().writes, wanted);
}

#[test]
fn a_us2066_with_sequential_segments_is_told_so() {
    for (has_sequential_segments, value) in [(false, 0x10), (true, 0x00)] {
        let mut module = module(Family::US2066);
        module.has_sequential_segments = has_sequential_segments;
        let bus = BuiltInI2c::new(I2cRecorder::default(), 0x3C, 100_000);
        let sent = bytes(&PainterRig::without_panel(bus, module).run(100 * MS));
        assert!(
            sent.windows(2).any(|pair| pair == [0xDA, value]),
            "{sent:X?}"
        );
    }
}

#[test]
fn a_one_colour_backlight_gets_the_brightest_of_the_three_levels() {
    for chips in [&[LedChip::WAVESHARE_ONE_COLOUR], &[LedChip::DFROBOT_V1_1]] {
        let bus = BuiltInI2c::new(I2cRecorder::default(), 0x3E, 100_000).with_backlight(chips);
        let mut rig = PainterRig::without_panel(bus, module(Family::AIP31068));
        rig.run(100 * MS);
        rig.painter.bus().i2c().writes.clear();
        rig.screen.look.levels = Rgb::new(200, 9, 0);
        rig.run(MS);
        let wanted = [
            [0x6B, 6, 200],
            [0x6B, 5, 200],
            [0x6B, 4, 200],
            [0x6B, 7, 0xFF],
        ];
        assert_eq!(rig.painter.bus().i2c().writes, wanted);
    }
}
