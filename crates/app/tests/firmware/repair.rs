//! Self-repair: it fixes every fault within two seconds, and cannot be seen on a healthy panel.

use barelcd_sim::{
    Circuit, Controller, DataPins, Fault, Geometry, Meaning, PanelWiring, Simulator, Speed,
    VisibleScreen, When, WhileBusy, longest_mismatch, mismatches,
};

use barelcd_test_kit::firmware::board::Change;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

const SCENE: [&str; 3] = [
    "glyph 7 1F 11 15 11 15 11 1F 00",
    r"msg xÄ€\x07 the quick brown fox jumps",
    "shift left",
];
/// No pause within a pass is as long.
const MIN_GAP_BETWEEN_PASSES: u64 = 100 * MS;

fn sized(columns: usize, rows: usize) -> Circuit {
    Circuit {
        geometry: Geometry::new(columns, rows).unwrap(),
        ..Circuit::default()
    }
}

fn gpio(e2: Option<u8>, data: DataPins) -> PanelWiring {
    PanelWiring::Gpio {
        rs: 6,
        rw: None,
        e: 5,
        e2,
        data,
    }
}

/// A panel that shows the scene, between two passes.
fn rig_with_scene(settings: &str, circuit: Circuit, more: &[&str]) -> (FirmwareRig, VisibleScreen) {
    let mut rig = FirmwareRig::boot(settings, circuit);
    rig.show(&[&SCENE, more].concat());
    let frame = rig.hardware().sim.screen();
    (rig, frame)
}

/// Whether the panel is right at the last pause between passes that begins within 2 s of `fault_time`.
fn recovers(
    mut sim: Simulator,
    changes: &[Change],
    fault_time: u64,
    wanted: &VisibleScreen,
) -> bool {
    let pauses = changes
        .windows(2)
        .enumerate()
        .filter(|(_, pair)| pair[1].0 - pair[0].0 > MIN_GAP_BETWEEN_PASSES);
    let last = pauses
        .filter(|(_, pair)| pair[0].0 + 3 * MS <= fault_time + 2000 * MS)
        .map(|(at, _)| at)
        .next_back()
        .unwrap();
    for (at, pins) in &changes[..=last] {
        sim.set_pins(*at, pins.iter().copied());
    }
    sim.advance(changes[last].0 + 3 * MS);
    sim.screen().looks_like(wanted)
}

/// The firmware never reads the panel, so one recording of its pins serves for every fault.
pub fn assert_repairs_every_fault_at_every_strobe(
    settings: &str,
    mut circuit: Circuit,
    more: &[&str],
) {
    for while_busy in [WhileBusy::CountsNibble, WhileBusy::IgnoresNibble] {
        circuit.while_busy = while_busy;
        let (mut rig, wanted) = rig_with_scene(settings, circuit, more);
        let healthy = rig.hardware().sim.clone();
        rig.hardware().recording = Some(Vec::new());
        rig.run(4500 * MS);
        let changes = rig.hardware().recording.take().unwrap();
        let pass_end = changes
            .windows(2)
            .position(|pair| pair[1].0 - pair[0].0 > MIN_GAP_BETWEEN_PASSES)
            .unwrap();
        let (mut before, mut strobes) = (healthy.clone(), 0);
        for (index, (at, pins)) in changes[..=pass_end].iter().enumerate() {
            let mut after = before.clone();
            after.set_pins(*at, pins.iter().copied());
            let strobe = before.strobes();
            if after.strobes() > strobe {
                strobes += 1;
                let noise = Fault::Noise {
                    seed: strobe,
                    strobes: 1 + strobe as u32 % 40,
                };
                for fault in [
                    Fault::LostPulse,
                    Fault::ExtraPulse,
                    noise,
                    Fault::ScrambleCgram { seed: strobe },
                    Fault::Replug,
                ] {
                    let mut sim = before.clone();
                    sim.schedule(When::Strobe(strobe), fault);
                    assert!(
                        recovers(sim, &changes[index..], *at, &wanted),
                        "{fault:?} at strobe {strobes}, {while_busy:?}"
                    );
                }
            }
            before = after;
        }
        assert!(strobes > 32, "a pass of {strobes} strobes");
    }
}

#[test]
fn four_lines_recover() {
    assert_repairs_every_fault_at_every_strobe("lcd.size=20x4", sized(20, 4), &[]);
}

#[test]
fn a_fast_panel_with_a_cursor_recovers() {
    assert_repairs_every_fault_at_every_strobe(
        "lcd.timing=fast",
        Circuit {
            speed: Speed::Fast,
            ..sized(16, 2)
        },
        &["cursor blink"],
    );
}

#[test]
fn eight_lines_and_one_line_mode_recover() {
    let wiring = gpio(None, DataPins::Eight([16, 17, 18, 19, 20, 21, 22, 23]));
    assert_repairs_every_fault_at_every_strobe(
        "lcd.size=8x1 lcd.data=16,17,18,19,20,21,22,23",
        Circuit {
            wiring,
            ..sized(8, 1)
        },
        &[],
    );
}

#[test]
fn two_controllers_recover() {
    let wiring = gpio(Some(13), DataPins::Four([25, 24, 23, 22]));
    assert_repairs_every_fault_at_every_strobe(
        "lcd.size=22x4",
        Circuit {
            wiring,
            ..sized(22, 4)
        },
        &["print 3 0 Ä low"],
    );
}

#[test]
fn a_vfd_recovers_with_its_brightness() {
    let circuit = Circuit {
        controller: Controller::Vfd,
        ..sized(8, 2)
    };
    assert_repairs_every_fault_at_every_strobe(
        "lcd.size=8x2 lcd.controller=vfd",
        circuit,
        &["brightness 2"],
    );
}

#[test]
fn an_oled_recovers() {
    let circuit = Circuit {
        controller: Controller::Oled,
        ..sized(8, 2)
    };
    assert_repairs_every_fault_at_every_strobe(
        "lcd.size=8x2 lcd.controller=oled lcd.heal=full",
        circuit,
        &[],
    );
}

#[test]
fn a_pixi_recovers() {
    let circuit = Circuit {
        wiring: PanelWiring::pixi(false),
        ..sized(8, 2)
    };
    assert_repairs_every_fault_at_every_strobe("lcd.size=8x2 lcd.wiring=pixi", circuit, &[]);
}

#[test]
fn a_backpack_recovers() {
    let circuit = Circuit {
        wiring: PanelWiring::pcf8574(0x27),
        ..sized(8, 1)
    };
    assert_repairs_every_fault_at_every_strobe("lcd.size=8x1 lcd.wiring=i2c", circuit, &[]);
}

#[test]
fn without_repair_a_fault_stays() {
    let (mut rig, wanted) = rig_with_scene("lcd.heal=off", Circuit::default(), &[]);
    rig.hardware().sim.inject(Fault::Replug);
    rig.run(5000 * MS);
    assert!(!rig.hardware().sim.screen().looks_like(&wanted));
}

#[test]
fn a_stream_of_updates_does_not_starve_the_repair() {
    let (mut rig, _) = rig_with_scene("", Circuit::default(), &["clear"]);
    rig.hardware().sim.inject(Fault::ExtraPulse);
    let fault_time = rig.hardware().now;
    for step in 0.. {
        rig.ask(format!(
            "print 1 0 {}",
            ["aaaaaaaaaaaaaaaa", "bbbbbbbbbbbbbbbb", "cccccccccccccccc"][step % 3]
        ));
        rig.run(MS / 4);
        if rig.hardware().now > fault_time + 1800 * MS {
            break;
        }
    }
    rig.hardware().sim.take_violations();
    assert_eq!(
        rig.show(&["print 1 0 0123456789ABCDEF"]),
        ["                ", "0123456789ABCDEF"]
    );
}

/// Replugs a 20x4 at several points of the repair's cycle, while commands for its first row pour in.
fn recovers_under_a_stream(
    settings: &str,
    wiring: PanelWiring,
    cursor: &str,
    line: fn(usize) -> String,
) {
    let circuit = Circuit {
        wiring,
        ..sized(20, 4)
    };
    for delay in (100..1100).step_by(100) {
        let mut rig = FirmwareRig::boot(format!("lcd.size=20x4 {settings}"), circuit);
        let wanted = rig
            .show(&["print 3 0 The last row is here", cursor])
            .remove(3);
        rig.stream(4000 * MS, line);
        rig.run(delay * MS);
        rig.hardware().sim.inject(Fault::Replug);
        let is_right = (0..200).any(|_| {
            rig.run(10 * MS);
            rig.hardware().sim.screen().text()[3] == wanted
        });
        assert!(is_right, "{settings} {cursor}: fault after {delay} ms");
    }
}

#[test]
fn a_visible_cursor_that_never_rests_does_not_starve_the_repair() {
    let wander = |line| format!("goto 0 {}", line % 10);
    recovers_under_a_stream("", Circuit::default().wiring, "cursor on", wander);
}

#[test]
fn scattered_updates_on_a_slow_bus_do_not_starve_the_repair() {
    let scatter = |line| format!("print 0 0 {}", format!("{} ", line % 7).repeat(10));
    for (settings, wiring) in [
        ("lcd.wiring=pixi", PanelWiring::pixi(false)),
        ("lcd.wiring=i2c", PanelWiring::pcf8574(0x27)),
    ] {
        recovers_under_a_stream(settings, wiring, "cursor off", scatter);
    }
}

/// With one pass in two seconds, a garbled update just before it must not leave the panel busy.
#[test]
fn on_a_pcf8574_a_pass_comes_every_1600_ms_and_waits_out_a_clear() {
    let mut rig = FirmwareRig::boot("lcd.wiring=i2c", Circuit::product("i2c").unwrap());
    rig.show(&["clear"]);
    rig.hardware().sim.record_transfers();
    rig.stream(4500 * MS, |line| format!("print 0 0 {line}"));
    rig.run(4500 * MS);
    let transfers = rig.hardware().sim.take_transfers();
    let starts = transfers
        .windows(2)
        .filter(|pair| (pair[1].rs, pair[1].byte) == (false, 0x33));
    let starts: Vec<_> = starts.map(|pair| (pair[0].at, pair[1].began)).collect();
    assert_eq!(starts.len(), 3);
    assert!(
        starts
            .iter()
            .all(|(before, start)| start - before >= 4_100_000)
    );
    assert!((starts[2].1 - starts[1].1).abs_diff(1600 * MS) <= 110 * MS);
}

fn watch(rig: &mut FirmwareRig, nanos: u64) -> (Vec<barelcd_sim::TimedScreen>, u64) {
    rig.hardware().sim.record_screens();
    rig.hardware().sim.record_transfers();
    rig.run(nanos);
    let hardware = &mut *rig.hardware();
    assert_eq!(hardware.sim.take_violations(), []);
    let transfers = hardware.sim.take_transfers();
    assert!(
        transfers
            .iter()
            .any(|transfer| transfer.meaning == Meaning::Home),
        "no pass was made"
    );
    let blanks = |meaning| {
        matches!(
            meaning,
            Meaning::Clear | Meaning::DisplayControl { on: false, .. }
        )
    };
    assert!(!transfers.iter().any(|transfer| blanks(transfer.meaning)));
    (hardware.sim.take_screens(), hardware.now)
}

#[test]
fn a_healthy_panel_shows_nothing_of_it() {
    let controller = |controller| Circuit {
        controller,
        ..Circuit::default()
    };
    let wiring = |wiring| Circuit {
        wiring,
        ..Circuit::default()
    };
    for (settings, circuit) in [
        ("lcd.size=20x4", sized(20, 4)),
        ("lcd.size=16x1", sized(16, 1)),
        ("lcd.size=8x1", sized(8, 1)),
        (
            "lcd.timing=slow",
            Circuit {
                speed: Speed::Slow,
                ..Circuit::default()
            },
        ),
        ("lcd.controller=vfd", controller(Controller::Vfd)),
        (
            "lcd.controller=oled lcd.heal=full",
            controller(Controller::Oled),
        ),
        ("lcd.wiring=i2c", wiring(PanelWiring::pcf8574(0x27))),
        ("lcd.wiring=pixi", wiring(PanelWiring::pixi(false))),
    ] {
        let (mut rig, wanted) = rig_with_scene(settings, circuit, &[]);
        let (frames, end) = watch(&mut rig, 2500 * MS);
        let longest = longest_mismatch(&frames, end, &wanted);
        assert!(longest <= MS / 2, "{settings}: {longest} ns");
    }
}

#[test]
fn a_cursor_is_only_away_for_long_during_return_home() {
    for timing in ["safe", "slow"] {
        let (mut rig, wanted) = rig_with_scene(
            &format!("lcd.timing={timing}"),
            Circuit::default(),
            &["goto 1 5", "cursor on"],
        );
        let (frames, end) = watch(&mut rig, 1500 * MS);
        let long: Vec<_> = mismatches(&frames, end, &wanted)
            .into_iter()
            .filter(|span| span.end - span.start > MS / 2)
            .collect();
        assert!(
            long.len() == 1 && long[0].end - long[0].start < 7 * MS,
            "{long:?}"
        );
        let mut meanwhile = frames.iter().filter(|timed| long[0].contains(&timed.at));
        assert!(
            meanwhile
                .all(|timed| timed.screen.cursor.is_none() && timed.screen.cells == wanted.cells)
        );
    }
}

#[test]
fn on_a_slow_bus_the_cursor_never_shows_in_another_cell() {
    for (settings, wiring) in [
        ("lcd.wiring=i2c", PanelWiring::pcf8574(0x27)),
        ("lcd.wiring=pixi", PanelWiring::pixi(false)),
    ] {
        let (mut rig, wanted) = rig_with_scene(
            settings,
            Circuit {
                wiring,
                ..Circuit::default()
            },
            &["goto 1 5", "cursor on"],
        );
        let (frames, _) = watch(&mut rig, 2100 * MS);
        assert!(
            frames
                .iter()
                .all(|timed| [None, wanted.cursor].contains(&timed.screen.cursor))
        );
        rig.show(&[]);
        assert_eq!(
            rig.hardware()
                .sim
                .screen()
                .cursor
                .map(|at| (at.row, at.column)),
            Some((1, 5))
        );
    }
}

#[test]
fn an_update_waits_under_10_ms_wherever_the_repair_is() {
    for delay in (0..30_000).step_by(350) {
        let (mut rig, _) = rig_with_scene("lcd.size=20x4 lcd.timing=slow", sized(20, 4), &[]);
        let strobes = rig.hardware().sim.strobes();
        assert!(rig.run_until(1000 * MS, |hardware| hardware.sim.strobes() > strobes));
        rig.run(delay * 1000);
        rig.send("print 3 19 !\r");
        assert!(
            rig.run_until(10 * MS, |hardware| hardware.sim.screen().code(3, 19)
                == b'!'),
            "{delay} us into the pass"
        );
    }
}
