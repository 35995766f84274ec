//! Demos and marquees, with commands arriving while they run.

use barelcd_sim::{Circuit, Geometry, PanelWiring};

use barelcd_test_kit::firmware::board::Hardware;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn wired(wiring: PanelWiring) -> Circuit {
    Circuit {
        wiring,
        ..Circuit::default()
    }
}

#[test]
fn a_command_that_comes_before_the_panel_is_up_keeps_the_boot_message() {
    let mut rig = FirmwareRig::boot("lcd.text=Kitchen", Circuit::default());
    assert_eq!(
        rig.show(&["print 1 0 21C"]),
        ["Kitchen         ", "21C             "]
    );
}

#[test]
fn a_splash_that_stays_is_no_demo() {
    let mut rig = FirmwareRig::boot("lcd.demo=off", Circuit::default());
    assert!(rig.ask("status").contains(&"demo: off".to_owned()));
}

#[test]
fn printing_a_marquees_own_text_stops_it() {
    let mut rig = FirmwareRig::boot("", Circuit::default());
    let shown = rig.show(&["scroll 0 Ready", "print 0 0 Ready"]);
    rig.run(2000 * MS);
    assert_eq!(rig.show(&[]), shown);
}

#[test]
fn a_marquee_moves_while_another_row_changes_faster_than_the_bus() {
    let mut rig = FirmwareRig::boot("lcd.wiring=i2c", wired(PanelWiring::pcf8574(0x27)));
    rig.show(&["scroll 1 abcdefghijklmnopqrstuvwxyz"]);
    rig.stream(3000 * MS, |line| {
        format!("print 0 0 {}", (line % 7).to_string().repeat(8))
    });
    rig.run(2350 * MS);
    assert_eq!(rig.hardware().sim.screen().text()[1], "fghijklmnopqrstu");
}

#[test]
fn sync_is_answered_though_the_marquees_outrun_the_bus() {
    let circuit = Circuit {
        geometry: Geometry::new(80, 1).unwrap(),
        ..wired(PanelWiring::pixi(false))
    };
    let mut rig = FirmwareRig::boot("lcd.wiring=pixi lcd.size=80x1", circuit);
    let text = "бвгджзийклмнптфцчшщъыьэюя"
        .chars()
        .map(|letter| format!("{letter}123456789"));
    rig.show(&[&format!("scroll 0 {}", String::from_iter(text))]);
    for _ in 0..20 {
        rig.run(170 * MS);
        rig.send("sync\r");
        let is_answered = |hardware: &Hardware| hardware.output.ends_with(b"ok\r\n> ");
        assert!(rig.run_until(1000 * MS, is_answered));
        rig.take_output();
    }
}

#[test]
fn the_time_demo_does_not_count_a_pause() {
    let report = |presses| {
        let pixi = wired(PanelWiring::pixi(false));
        let mut rig = FirmwareRig::boot("lcd.wiring=pixi lcd.buttons=4,17,27", pixi);
        rig.show(&["clear", "demo time"]);
        rig.run(20 * MS);
        for _ in 0..presses {
            rig.hardware().grounded = 1 << 27;
            rig.run(50 * MS);
            rig.hardware().grounded = 0;
            rig.run(5000 * MS);
        }
        rig.run(15_000 * MS);
        let output = rig.take_output();
        let (_, rest) = output.split_once("600 characters in ").unwrap();
        rest.split(' ').next().unwrap().parse::<f64>().unwrap()
    };
    let (steady, paused) = (report(0), report(2));
    assert!((paused / steady - 1.0).abs() < 0.05, "{steady} {paused}");
}
