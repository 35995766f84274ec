//! Notices that wake, flash, colour and queue, and the address announcement.

use barelcd_sim::Circuit;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

use crate::live::{boot, rows_after};

/// The backlight's levels and the display switch, once `millis` have passed.
fn look_after(rig: &mut FirmwareRig, millis: u64) -> ([u8; 3], bool) {
    rig.run(millis * MS);
    let screen = rig.hardware().sim.screen();
    (screen.backlight_levels, screen.display_on)
}

#[test]
fn wake_turns_light_and_display_on_and_then_restores_both() {
    let mut rig = boot(16, 2, "");
    rig.show(&["backlight off", "display off", "notify --for 1 quiet"]);
    assert_eq!(look_after(&mut rig, 20), ([0; 3], false));
    rig.ask("notify --wake --for 2 Doorbell");
    assert_eq!(look_after(&mut rig, 1950), ([255; 3], true));
    assert_eq!(rows_after(&mut rig, 0)[0], "Doorbell");
    assert_eq!(look_after(&mut rig, 100), ([0; 3], false));
}

#[test]
fn flash_blinks_the_light_until_the_notice_ends() {
    let mut rig = boot(16, 2, "");
    rig.ask("notify --flash --for 1.5 Alarm");
    rig.run(200 * MS);
    let levels = [0, 400, 400, 400, 200, 600].map(|millis| look_after(&mut rig, millis).0[0]);
    assert_eq!(levels, [255, 0, 255, 0, 255, 255]);
}

#[test]
fn light_colours_the_notice_and_then_the_old_colour_returns() {
    let mut rig = FirmwareRig::boot("lcd.wiring=grove", Circuit::product("grove").unwrap());
    rig.show(&["backlight blue", "notify --light red --for 1 Hot"]);
    assert_eq!(look_after(&mut rig, 100).0, [255, 0, 0]);
    assert_eq!(look_after(&mut rig, 1000).0, [0, 0, 255]);

    let mut rig = FirmwareRig::boot("", Circuit::default());
    assert!(rig.ask("notify --flash x")[0].starts_with("the backlight is not wired"));
    assert_eq!(rig.ask("notify --wake x"), ["ok"]);
}

#[test]
fn queued_notices_show_in_order_each_for_its_whole_time() {
    let mut rig = boot(16, 2, "");
    rig.show(&[
        "notify --queue --for 1 A",
        "notify --queue --for 2 B",
        "notify --queue --for 1 C",
    ]);
    let seen = [900, 200, 1800, 200, 1000].map(|millis| rows_after(&mut rig, millis).remove(0));
    assert_eq!(seen, ["A", "B", "B", "C", ""]);

    rig.show(&["notify --queue x"; 17]);
    assert!(rig.ask("notify --queue x")[0].starts_with("error: 16 notices are queued"));
    assert_eq!(rig.show(&["notify"])[0].trim(), "");
}

#[test]
fn address_hides_a_users_content_for_ten_seconds_but_stays_over_the_demos() {
    for (settings, commands, then) in [
        ("lcd.text=Rack", &[][..], "Rack"),
        ("", &["page p Rack"], "Rack"),
        ("", &["row 0 Rack"], "Rack"),
        ("", &[], "192.0.2.7"),
        ("lcd.demo=off", &["value a 1"], "192.0.2.7"),
    ] {
        let mut rig = FirmwareRig::boot(format!("lcd.heal=off {settings}"), Circuit::default());
        rig.show(commands);
        rig.app.announce(Some("192.0.2.7"));
        assert_eq!(rows_after(&mut rig, 9900)[0], "192.0.2.7");
        assert_eq!(
            rows_after(&mut rig, 200)[0],
            then,
            "{settings} {commands:?}"
        );
    }
}
