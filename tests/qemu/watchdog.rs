//! Tests of the power manager's registers. QEMU stores them, but has no countdown.

use std::fs;

use barelcd_sim::{Circuit, EventKind};
use barelcd_tests::{Boot, Debugger, Guest, SECOND, image, peripheral};

const RSTS: usize = 0x10_0020;
const WDOG: usize = 0x10_0024;
const PASSWORD: u32 = 0x5A00_0000;
const SIXTEEN_SECONDS: u32 = 0xF_FFFF;

/// QEMU pauses at a reset, so that the registers can be read.
fn halted(boot: Boot) -> (Guest, Debugger) {
    boot.qemu_args(["-no-reboot", "-no-shutdown"]).halt()
}

#[test]
fn the_main_loop_feeds_a_watchdog_that_was_left_running() {
    let (mut board, mut debugger) =
        halted(Boot::new("lcd.demo=off lcd.heal=off", Circuit::default()));
    debugger.resume();
    board.wait_for_prompt();
    debugger.set_register(peripheral(WDOG), PASSWORD | 1);
    board.run_until(board.now() + 5 * SECOND);
    assert_eq!(debugger.register(peripheral(WDOG)), SIXTEEN_SECONDS);
}

#[test]
fn reboot_clears_the_partition_bits_and_keeps_the_others() {
    let (mut board, mut debugger) = halted(Boot::new("", Circuit::default()));
    debugger.set_register(peripheral(RSTS), PASSWORD | 0x1FFF);
    debugger.resume();
    board.wait_for_prompt();
    board.send("reboot\r");
    let mut reads = (0..100_000).map(|_| debugger.register(peripheral(RSTS)));
    assert_eq!(reads.find(|&status| status != 0x1FFF), Some(0x1AAA));
}

#[test]
fn lcd_watchdog_arms_the_watchdog_except_in_qemu() {
    let mut board = Guest::boot("lcd.watchdog=on", Circuit::default());
    board.wait_for_log("watchdog: not armed");

    // In this copy, `movz wN, #0x48e1`, the low half of QEMU's firmware revision, has another value.
    let mut image = fs::read(image()).unwrap();
    let words = image.as_chunks_mut().0.iter_mut();
    let matching = words.filter(|word| u32::from_le_bytes(**word) >> 5 == 0x5289_1C20 >> 5);
    assert_eq!(matching.map(|word| word[1] ^= 1).count(), 1);
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, image).unwrap();
    for (settings, is_armed) in [("lcd.watchdog=on", true), ("", false)] {
        let mut board = Boot::new(settings, Circuit::default())
            .image(file.path())
            .skip_idle_time()
            .launch();
        board.run_until(1);
        board.run_until(board.now() + SECOND / 5);
        let history = board.take_history();
        assert_eq!(
            history
                .events
                .iter()
                .any(|event| event.kind == EventKind::Reset),
            is_armed
        );
    }
}
