//! What particular modules and slow wiring need.

use barelcd_sim::{Circuit, Drive, I2cChip, PanelWiring};
use barelcd_test_kit::firmware::board::SCL;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

/// The shortest time for which `pin` is not driven low, while text is sent.
fn shortest_high_nanos(settings: &str, circuit: Circuit, pin: u8) -> u64 {
    let mut rig = FirmwareRig::boot(settings, circuit);
    rig.show(&["msg a"]);
    rig.hardware().recording = Some(Vec::new());
    rig.show(&["msg Hello"]);
    let recording = rig.hardware().recording.take().unwrap();
    let mut edges = Vec::new();
    for (time, changes) in recording {
        let of_pin = changes.into_iter().filter(|change| change.0 == pin);
        edges.extend(of_pin.map(|(_, drive)| (time, drive != Drive::Low)));
    }
    let highs = edges.windows(2).filter(|pair| pair[0].1 && !pair[1].1);
    highs.map(|pair| pair[1].0 - pair[0].0).min().unwrap()
}

#[test]
fn scl_is_high_for_1100_ns_at_400_khz() {
    let circuit = Circuit::product("adafruit-i2c").unwrap();
    let nanos = shortest_high_nanos("lcd.wiring=adafruit-i2c", circuit, SCL);
    assert!((1100..1300).contains(&nanos), "{nanos}");
}

#[test]
fn the_pulse_of_e_is_longer_with_slow_timing() {
    let nanos = |settings| shortest_high_nanos(settings, Circuit::default(), 5);
    assert!(nanos("lcd.timing=safe") < 1000);
    assert!(nanos("lcd.timing=slow") >= 2460);
}

#[test]
fn waveshare_s_one_colour_backlight_is_found_and_stays_lit_for_red() {
    let wiring = PanelWiring::I2c {
        address: 0x3E,
        chip: I2cChip::Aip31068,
        led_chip: Some(0x6B),
        pins: barelcd_sim::I2cPins::I2C1,
    };
    let mut rig = FirmwareRig::boot(
        "lcd.wiring=waveshare",
        Circuit {
            wiring,
            ..Circuit::default()
        },
    );
    rig.show(&["backlight red"]);
    assert_eq!(rig.hardware().sim.screen().backlight_levels, [255; 3]);
}

#[test]
fn the_nhd_0216_preset_sets_sequential_segments_and_avoids_two_rom_codes() {
    for (settings, segments) in [
        ("lcd.wiring=us2066", 0x10),
        ("lcd.wiring=nhd-0216", 0x00),
        ("lcd.wiring=nhd-0216 lcd.controller=us2066 lcd.rom=0d", 0x00),
    ] {
        let mut rig = FirmwareRig::boot(settings, Circuit::product("us2066").unwrap());
        rig.hardware().sim.record_transfers();
        rig.run(100 * MS);
        rig.show(&["msg ≤≥"]);
        let bytes: Vec<_> = rig
            .hardware()
            .sim
            .take_transfers()
            .iter()
            .map(|it| it.byte)
            .collect();
        assert!(
            bytes.windows(2).any(|pair| pair == [0xDA, segments]),
            "{settings}"
        );
        assert!(
            rig.hardware().sim.screen().cells[..2]
                .iter()
                .all(|&code| code < 8)
        );
    }
}
