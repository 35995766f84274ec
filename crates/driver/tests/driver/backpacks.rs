//! The bytes that reach an I2C backpack.

use barelcd::bus::{Bus, Chips, Pcf8574, Pinout, Register, Transfer};
use barelcd::{Colour, Family, Geometry, Instant, Module, Position, Timing};
use barelcd_sim::Circuit;

use crate::rig::{I2cRecorder, MS, PainterRig, SimPanel, bytes, with_timing};

fn forty_by_four() -> Module {
    Module::new(Geometry::new(40, 4).unwrap(), Family::HD44780)
}

/// The writes for `Hi` at the start of the second row.
fn hi(bus: Pcf8574<I2cRecorder>, timing: Timing) -> Vec<Vec<u8>> {
    let mut rig = PainterRig::without_panel(
        bus,
        with_timing(Module::new(Geometry::default(), Family::HD44780), timing),
    );
    rig.run(100 * MS);
    rig.painter.bus().i2c().writes.clear();
    rig.screen.write("\nHi");
    assert_eq!(bytes(&rig.run(10 * MS)), [0xC0, 0x148, 0x169]);
    std::mem::take(&mut rig.painter.bus().i2c().writes)
}

fn pcf8574() -> Pcf8574<I2cRecorder> {
    Pcf8574::new(I2cRecorder::default(), 0x27)
}

const ADDRESS: [u8; 4] = [0xCC, 0xC8, 0x0C, 0x08];
/// RS rises in a byte of its own.
const H: [u8; 5] = [0x49, 0x4D, 0x49, 0x8D, 0x89];
const I: [u8; 4] = [0x6D, 0x69, 0x9D, 0x99];

#[test]
fn at_an_unknown_rate_each_byte_is_a_write_of_its_own() {
    let wanted = [&ADDRESS[..], &H, &I].map(|outputs| [&[0x27], outputs].concat());
    assert_eq!(hi(pcf8574(), Timing::Safe), wanted);
}

#[test]
fn at_100_khz_a_run_is_one_write() {
    let wanted = [&[0x27][..], &ADDRESS, &H, &I].concat();
    assert_eq!(hi(pcf8574().at_most_100_khz(), Timing::Safe), [wanted]);
}

#[test]
fn a_busy_time_beyond_90_us_takes_a_byte_more() {
    let wanted = [&[0x27][..], &ADDRESS, &H, &[0x69], &I].concat();
    assert_eq!(hi(pcf8574().at_most_100_khz(), Timing::Slow), [wanted]);
}

#[test]
fn an_mjkdz_has_its_data_low_and_its_backlight_inverted() {
    let bus = || pcf8574().with_pinout(Pinout::MJKDZ);
    let h = [0x27, 0x44, 0x54, 0x44, 0x58, 0x48];
    assert_eq!(hi(bus(), Timing::Safe)[1], h);
    let mut bus = bus();
    bus.set_backlight(Colour::OFF).unwrap();
    assert_eq!(bus.i2c().writes, [[0x27, 0x80]]);
}

#[test]
fn a_second_enable_in_place_of_rw_reaches_the_lower_half() {
    let mut pinout = Pinout::COMMON;
    (pinout.rw, pinout.e2) = (None, Some(1));
    let mut rig = PainterRig::without_panel(pcf8574().with_pinout(pinout), forty_by_four());
    rig.run(100 * MS);
    rig.screen.set_code(Position::new(2, 0), b'H').unwrap();
    rig.run(10 * MS);
    let last = rig.painter.bus().i2c().writes.pop().unwrap();
    assert_eq!(last, [0x27, 0x49, 0x4B, 0x49, 0x8B, 0x89]);
}

#[test]
#[should_panic(expected = "two controllers, and this bus has one E")]
fn a_40x4_is_refused_on_the_common_backpack() {
    PainterRig::without_panel(pcf8574(), forty_by_four());
}

#[test]
#[should_panic(expected = "two controllers, and this bus has one E")]
fn a_byte_for_the_lower_half_never_lands_in_the_upper() {
    let transfer = Transfer {
        chips: Chips::Second,
        register: Register::Data,
        byte: b'x',
        is_lone_nibble: false,
    };
    _ = pcf8574().send(
        &mut SimPanel::new(Circuit::default()),
        transfer,
        Instant::default(),
    );
}

#[test]
#[should_panic(expected = "the pinout is impossible")]
fn a_pin_that_is_used_twice_is_refused() {
    pcf8574().with_pinout(Pinout::new(0, 4, [4, 5, 6, 7]));
}

#[test]
fn after_a_failed_write_the_panel_is_restarted() {
    let mut rig = PainterRig::without_panel(pcf8574().at_most_100_khz(), Module::default());
    let start_up = bytes(&rig.run(100 * MS));
    rig.painter.bus().i2c().absent.push(0x27);
    rig.screen.write("a");
    assert!(rig.painter.poll(&rig.screen, &mut rig.panel).is_err());
    rig.painter.bus().i2c().absent.clear();
    assert_eq!(
        bytes(&rig.run(200 * MS)),
        [&start_up[..], &[0x80, 0x161]].concat()
    );
}
