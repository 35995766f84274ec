//! From power-on, or from whatever an earlier program left, to the first picture.

use barelcd_sim::{Circuit, Controller, Meaning, Simulator, Start, WhileBusy};
use barelcd_tests::{Boot, Guest, MS, SECOND, image, panel};

use crate::support::*;

#[test]
fn the_splash_names_the_build_within_100_ms_and_stays_for_one_and_a_half_seconds() {
    for counter_hz in [20_000_000, 62_500_000] {
        let boot = Boot::new("", Circuit::default()).counter_hz(counter_hz);
        let mut board = boot.skip_idle_time().launch();
        let title = format!("barelcd {}", env!("CARGO_PKG_VERSION"));
        let greeting = board.wait_for_log(&title).text;
        let revision = greeting[title.len()..].trim_matches([' ', '(', ')']);
        let is_commit = u32::from_str_radix(revision.trim_end_matches('+'), 16).is_ok();
        assert!(is_commit || revision == "unknown", "{greeting}");

        board.run_until(2 * SECOND);
        let mut settled = board.take_history().settled_screens(20 * MS);
        settled.retain(|timed| !timed.screen.text().concat().trim().is_empty());
        let splash = settled[0].screen.text();
        assert_eq!([splash[0].trim(), splash[1].trim()], [&title, revision]);
        assert!(settled[0].at < 100 * MS, "{} ns", settled[0].at);
        assert_near(settled[1].at - settled[0].at, 1500 * MS, 20 * MS);
    }
}

/// Repair is off, so that it cannot make up for a start-up that failed.
#[test]
fn all_18_warm_states_give_the_same_screen_as_a_cold_panel() {
    let boards = [
        ("", Circuit::default()),
        (EIGHT_BIT, eight_bit()),
        ("lcd.wiring=mypishop", mypishop()),
        ("lcd.wiring=i2c", backpack(0x27)),
        ("lcd.size=40x4", two_controllers(40, 13)),
        (
            "lcd.controller=oled",
            with_controller(Controller::Oled, Circuit::default()),
        ),
        (
            "lcd.controller=vfd",
            with_controller(Controller::Vfd, Circuit::default()),
        ),
    ];
    assert_eq!(Start::warm_states().count(), 18);
    for (settings, circuit) in boards {
        let line = format!(r"{settings} lcd.heal=off lcd.text=Warm\nboot\s5€");
        let history = record(&line, circuit, SECOND);
        let cold = history.replay(Simulator::with_circuit(circuit)).screen();
        assert_eq!(rows(&cold)[..2], ["Warm", "boot 5⓪"], "{settings}");
        for start in Start::warm_states() {
            for while_busy in [WhileBusy::CountsNibble, WhileBusy::IgnoresNibble] {
                let warm = Circuit {
                    start,
                    while_busy,
                    ..circuit
                };
                let mut panel = history.replay(Simulator::with_circuit(warm));
                assert_eq!(panel.take_violations(), [], "{warm:?}");
                assert!(panel.screen().looks_like(&cold), "{warm:?}");
            }
        }
    }
}

#[test]
fn a_clear_that_takes_4_1_ms_loses_no_character() {
    let history = record("lcd.text=A234 lcd.heal=off", Circuit::default(), SECOND);
    let transfers = history.transfers();
    let clear = transfers.iter().find(|sent| sent.meaning == Meaning::Clear);
    assert_eq!(clear.unwrap().busy, 4_100_000);
    assert_eq!(rows(&history.screens().pop().unwrap().screen), ["A234", ""]);
}

#[test]
fn a_clone_that_keeps_its_address_after_clear_starts_in_the_first_cell() {
    let clone = Circuit {
        keeps_address_after_clear: true,
        ..panel(40, 2)
    };
    let mut board = Guest::boot("lcd.size=40x2 lcd.heal=off", clone);
    let mut clears = 0;
    // The Clear instruction is only sent for `init`, and where it is cheaper than spaces.
    for (text, command) in [
        ("abc", "clear"),
        ("abc", "init"),
        (&"x".repeat(79), "clear"),
    ] {
        board.show(&format!("msg {text}"));
        let transfers = history_of(&mut board, command).transfers();
        clears += usize::from(transfers.iter().any(|sent| sent.meaning == Meaning::Clear));
        assert_eq!(rows(&board.show("write X")), ["X", ""]);
    }
    assert_eq!(clears, 2);
}

#[test]
fn it_boots_with_ram_full_of_noise() {
    // link.ld keeps BSS, heap and stacks between the image's end and 4.5 MiB.
    let image_end = 0x8_0000 + image().metadata().unwrap().len() as usize;
    let mut noise = vec![0; 0x48_0000 - image_end];
    let mut rng = fastrand::Rng::with_seed(8);
    rng.fill(&mut noise);
    let mut low_noise = vec![0; 0x8_0000 - 0x1000];
    rng.fill(&mut low_noise);

    let (mut board, mut debugger) = Boot::new("lcd.size=20x4", panel(20, 4)).halt();
    debugger.set_memory(0x1000, &low_noise);
    debugger.set_memory(image_end, &noise);
    assert!(debugger.memory(image_end, noise.len()) == noise);
    debugger.resume();
    board.wait_for_screen("the splash", |screen| screen.text()[1].contains("barelcd"));
    assert_eq!(
        rows(&board.show("msg Noise: 30°C")),
        ["Noise: 30°C", "", "", ""]
    );
    assert_eq!(board.status("overruns"), "0");
    assert_eq!(board.status("refused lines"), "0");

    // The kernel ran in this memory, and nothing wiped the parts that it had no use for.
    let after = debugger.memory(image_end, noise.len());
    let pages = after.chunks(4096).zip(noise.chunks(4096));
    let is_used: Vec<_> = pages.map(|(after, before)| after != before).collect();
    let stretches = is_used.chunk_by(|a, b| a == b).filter(|run| run[0]).count();
    assert!(stretches >= 3, "BSS, stack and heap: {is_used:?}");
    assert!(is_used.iter().filter(|&&is_used| is_used).count() < is_used.len() / 2);
}

#[test]
fn reboot_starts_afresh_on_the_warm_panel() {
    let mut board = Guest::boot("lcd.text=Fresh", Circuit::default());
    board.run("cursor blink");
    board.run("shift left");
    assert_eq!(rows(&board.show("msg Stale")), ["Stale", ""]);
    board.take_logs();
    let boot_id = board.status("boot id");
    assert_eq!(board.status("boot id"), boot_id);
    board.run("reboot");
    board.wait_for_log("barelcd ");
    board.wait_for_prompt();
    assert_ne!(board.status("boot id"), boot_id);
    let screen = board.screen();
    assert_eq!((rows(&screen)[0].as_str(), screen.cursor), ("Fresh", None));
}

barelcd_tests::also_on_a_pi_4! {
    the_splash_names_the_build_within_100_ms_and_stays_for_one_and_a_half_seconds,
    it_boots_with_ram_full_of_noise,
    reboot_starts_afresh_on_the_warm_panel;
    slow:
    all_18_warm_states_give_the_same_screen_as_a_cold_panel,
    a_clear_that_takes_4_1_ms_loses_no_character,
    a_clone_that_keeps_its_address_after_clear_starts_in_the_first_cell,
}
