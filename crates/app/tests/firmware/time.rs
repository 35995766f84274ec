//! Tests of the `time` command, the clock demo and `lcd.night`, at the pins.

use std::net::Ipv4Addr;
use std::time::Duration;

use barelcd::Instant;
use barelcd_app::TimeSource;
use barelcd_app::settings::{NtpServer, Settings};
use barelcd_sim::{BacklightPins, Circuit, Geometry};
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

/// On one row the clock demo draws plain digits.
fn one_row(settings: &str) -> FirmwareRig {
    let circuit = Circuit {
        geometry: Geometry::new(20, 1).unwrap(),
        backlight: BacklightPins::One {
            pin: 18,
            active_low: false,
        },
        ..Circuit::default()
    };
    FirmwareRig::boot(
        format!("lcd.size=20x1 lcd.backlight=18 lcd.heal=off {settings}"),
        circuit,
    )
}

fn row_after(rig: &mut FirmwareRig, millis: u64) -> String {
    rig.run(millis * MS);
    rig.hardware().sim.screen().text()[0].trim().into()
}

#[test]
fn the_clock_demo_shows_dashes_and_then_follows_daylight_saving() {
    let mut rig = one_row("lcd.tz=Europe/Berlin");
    rig.ask("demo clock");
    assert_eq!(row_after(&mut rig, 200), "--:--:--");
    assert_eq!(rig.ask("time")[0], "time: unknown");
    assert_eq!(
        rig.ask("time 2027-03-28T00:59:58Z"),
        [
            "time: 2027-03-28T01:59:58+01:00",
            "zone: Europe/Berlin (CET)",
            "source: the time command, 0 s ago",
            "ok"
        ]
    );
    assert_eq!(row_after(&mut rig, 1500), "01:59:59");
    assert_eq!(row_after(&mut rig, 1000), "03:00:00");
    rig.ask("set tz=Asia/Tokyo");
    assert!(rig.ask("time")[0].starts_with("time: 2027-03-28T10:00:0"));
}

#[test]
fn an_invalid_zone_leaves_the_local_time_unknown() {
    let mut rig = one_row("lcd.tz=Europe/Berln");
    assert_eq!(rig.ask("time 2027-03-28T00:59:58Z")[0], "time: unknown");
}

#[test]
fn the_computers_time_never_replaces_ntp_or_a_command() {
    let mut rig = one_row("");
    let year = |rig: &mut FirmwareRig| rig.ask("time")[0][6..10].to_owned();
    for expected in ["2030", "2031"] {
        assert_eq!(
            rig.ask(format!("time --auto {expected}-01-01T12:00:00Z")),
            ["ok"]
        );
        assert_eq!(year(&mut rig), expected);
    }
    let server = TimeSource::Ntp(Ipv4Addr::new(10, 0, 0, 1));
    rig.app.set_time(
        Duration::from_secs(2_200_000_000),
        Instant::from_nanos(0),
        server,
    );
    rig.ask("time --auto 2030-01-01T12:00:00Z");
    assert_eq!(year(&mut rig), "2039");
    assert!(rig.ask("time")[2].starts_with("source: NTP server 10.0.0.1"));
}

#[test]
fn the_backlight_is_off_exactly_during_the_night() {
    let mut rig = one_row("lcd.tz=Etc/GMT-1 lcd.night=22:00-07:00 lcd.text=Hi");
    let is_lit_after = |rig: &mut FirmwareRig, millis| {
        rig.run(millis * MS);
        rig.hardware().latches >> 18 & 1 == 1
    };
    assert!(is_lit_after(&mut rig, 100), "the time is unknown");
    for (time, is_lit_before) in [("20:59:59", true), ("05:59:59", false)] {
        rig.ask(format!("time 2027-01-01T{time}Z"));
        assert_eq!(is_lit_after(&mut rig, 950), is_lit_before);
        assert_eq!(is_lit_after(&mut rig, 100), !is_lit_before);
    }
}

#[test]
fn a_night_level_limits_the_backlight_and_keeps_the_request() {
    let mut rig = one_row("lcd.night=22:00-07:00,10%");
    let light = |rig: &mut FirmwareRig| rig.app.status().backlight.unwrap().value();
    rig.ask("time 2027-01-01T23:00:00Z");
    assert_eq!(light(&mut rig), "10%");
    assert!(rig.ask("backlight 80%")[0].contains("lcd.night"));
    rig.ask("time 2027-01-01T12:00:00Z");
    assert_eq!(light(&mut rig), "80%");
}

#[test]
fn invalid_time_settings_are_reported() {
    for (line, advice) in [
        ("lcd.night=22:00-07:00", "set lcd.backlight"),
        ("lcd.wiring=i2c lcd.night=22-7,10%", "only switches"),
        ("lcd.wiring=i2c lcd.night=25:00-07:00", "FROM-TO"),
        ("lcd.wiring=i2c lcd.night=0:00-24:00", "another time"),
        ("lcd.ntp=pool.ntp.org:123", "no port"),
        ("lcd.ntp=10.0.0.256", "no port"),
        ("lcd.hosts=a.lan,b:80", "no port"),
        ("lcd.timezone=UTC", "try lcd.tz"),
    ] {
        let problems = Settings::parse(line.as_bytes()).1;
        assert!(problems[0].to_string().contains(advice), "{problems:?}");
    }
    let settings = Settings::parse(b"lcd.net=dhcp lcd.token=none lcd.ntp=Time.LAN").0;
    assert_eq!(
        settings.network().unwrap().ntp,
        NtpServer::Host("time.lan".into())
    );
}
