//! A PiXi that starts with an empty FPGA.

use barelcd_app::{Bitstream, BitstreamError};
use barelcd_sim::{Circuit, PanelWiring, Spartan};
use proptest::prelude::*;

use barelcd_test_kit::firmware::board::SimulatedBoard;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

const SETTINGS: &str = "lcd.wiring=pixi lcd.text=Hello";
const CCLK: u8 = 17;
const DIN: u8 = 18;
const PROG_B: u8 = 25;
const INIT_B: u8 = 27;
const MISO: u8 = 9;
const VERSION_1: Spartan = Spartan::Xc3s200a;

/// The file is followed by what RAM happened to hold.
fn pixi_board(blank_fpga: Option<Spartan>, file: &[u8]) -> SimulatedBoard {
    let wiring = PanelWiring::Pixi {
        swapped: false,
        blank_fpga,
    };
    let board = SimulatedBoard::new(Circuit {
        wiring,
        ..Circuit::default()
    });
    let mut memory = file.to_vec();
    memory.resize(Bitstream::MAX_BYTES, 0x55);
    board.0.borrow_mut().bitstream_memory = memory.leak();
    board
}

fn shows_hello(rig: &mut FirmwareRig) -> bool {
    rig.run_until(5000 * MS, |hardware| {
        hardware.output.ends_with(b"> ")
            && hardware.now > 1200 * MS
            && hardware.sim.screen().text()[0].contains("Hello")
    })
}

/// The log, `status` and `sync` all name the cause, and the design's pins are left alone.
#[track_caller]
fn assert_fails(settings: &str, board: SimulatedBoard, cause: &str) {
    let mut rig = FirmwareRig::boot_in(settings, board);
    rig.run(500 * MS);
    let logs = rig.take_output();
    assert_eq!(logs.matches(cause).count(), 1, "{logs}");
    assert!(rig.ask("status").concat().contains(cause));
    assert!(rig.ask("sync")[0].contains(cause));
    let sim = &mut rig.hardware().sim;
    assert!(!sim.is_output(CCLK) && !sim.is_output(DIN));
    assert_eq!(sim.take_violations(), []);
}

#[test]
fn an_empty_fpga_of_either_version_is_loaded_and_shows_text() {
    for chip in [VERSION_1, Spartan::Xc6slx9] {
        let header = b"\0\x09\x0F\xF0pixi.ncd;UserID=0xFFFFFFFF\0e\0\x04\xF4\x40";
        let file = [&header[..], &chip.mock_bitstream(300)].concat();
        let mut rig = FirmwareRig::boot_in(SETTINGS, pixi_board(Some(chip), &file));
        assert!(shows_hello(&mut rig), "{}", rig.take_output());
        let logs = rig.take_output();
        assert!(
            logs.contains("FPGA is loaded") && !logs.contains("warning"),
            "{logs}"
        );
        assert!(rig.show(&["msg Again"])[0].contains("Again"));
        let sim = &rig.hardware().sim;
        assert!(sim.is_output(PROG_B) && sim.level(PROG_B));
        assert!(!sim.is_output(CCLK) && !sim.is_output(DIN));
    }
}

#[test]
fn the_console_answers_during_a_load_and_no_poll_is_long() {
    let board = pixi_board(Some(VERSION_1), &VERSION_1.mock_bitstream(5000));
    let mut rig = FirmwareRig::boot_in(SETTINGS, board);
    rig.run(25 * MS);
    let before = rig.hardware().now;
    rig.app.poll();
    assert!((MS / 20..MS / 2).contains(&(rig.hardware().now - before)));
    assert_eq!(rig.ask("msg Early"), ["ok"]);
    assert!(rig.hardware().sim.is_output(CCLK), "the load is over");
    assert!(rig.show(&[])[0].contains("Early"));
}

#[test]
fn a_configured_fpga_is_never_touched() {
    let board = pixi_board(None, &VERSION_1.mock_bitstream(10));
    board.0.borrow_mut().recording = Some(Vec::new());
    let mut rig = FirmwareRig::boot_in(SETTINGS, board);
    assert!(shows_hello(&mut rig));
    assert!(!rig.take_output().contains("PiXi"));
    let changes = rig.hardware().recording.take().unwrap();
    let mut pins = changes.iter().flat_map(|(_, pins)| pins);
    assert!(pins.all(|(pin, _)| (8..=11).contains(pin)));
}

#[test]
fn without_a_file_it_says_how_to_give_one() {
    for unwritten in [0x00, 0xFF] {
        let mut rig =
            FirmwareRig::boot_in(SETTINGS, pixi_board(Some(VERSION_1), &[unwritten; 2000]));
        assert!(!shows_hello(&mut rig));
        assert!(rig.take_output().contains("lcdctl install --pixi FILE"));
        assert!(!rig.hardware().sim.is_output(PROG_B));
    }
}

#[test]
fn a_bad_file_or_a_taken_pin_is_named_before_anything_is_erased() {
    let good = VERSION_1.mock_bitstream(300);
    let reversed: Vec<_> = good.iter().map(|byte| byte.reverse_bits()).collect();
    for (settings, file, cause) in [
        (SETTINGS, &reversed[..], "it has no sync word"),
        (SETTINGS, &good[..400], "it is cut short or damaged"),
        ("lcd.wiring=pixi lcd.buttons=5,27", &good, "through GPIO27"),
    ] {
        let board = pixi_board(Some(VERSION_1), file);
        assert_fails(settings, board.clone(), cause);
        assert!(!board.0.borrow().sim.is_output(PROG_B));
    }
}

#[test]
fn each_failure_of_a_load_is_named() {
    let good = VERSION_1.mock_bitstream(300);
    for (pin, cause) in [(INIT_B, "INIT never rose"), (MISO, "DONE never rose")] {
        let board = pixi_board(Some(VERSION_1), &good);
        board.0.borrow_mut().grounded = 1 << pin;
        assert_fails(SETTINGS, board, cause);
    }
    for chip in [VERSION_1, Spartan::Xc6slx9] {
        let mut damaged = chip.mock_bitstream(300);
        damaged[100] ^= 0x10;
        assert_fails(SETTINGS, pixi_board(Some(chip), &damaged), "CRC error");
    }
    // The sync words differ, so the other version's FPGA never finds the packets.
    let other = Spartan::Xc6slx9.mock_bitstream(300);
    assert_fails(
        SETTINGS,
        pixi_board(Some(VERSION_1), &other),
        "is for version 2",
    );
    assert_fails(
        SETTINGS,
        pixi_board(Some(Spartan::Xc6slx9), &good),
        "is for version 1",
    );
}

/// The vendor's files cannot be shipped. `PIXI=pixi.bin cargo test -p barelcd-app -- --ignored vendors`
#[test]
#[ignore = "needs the vendor's file"]
fn the_vendors_file_is_loaded() {
    let file = std::fs::read(std::env::var("PIXI").unwrap()).unwrap();
    let version = Bitstream::find(&file).unwrap().pixi_version();
    let chip = [VERSION_1, Spartan::Xc6slx9][usize::from(version) - 1];
    let board = pixi_board(Some(chip), &file);
    let mut rig = FirmwareRig::boot_in(SETTINGS, board);
    assert!(shows_hello(&mut rig), "{}", rig.take_output());
    assert_eq!(rig.hardware().sim.take_violations(), []);
}

proptest! {
    #![proptest_config(crate::fixed_seed_config(256))]

    #[test]
    fn a_file_is_whole_only_with_its_last_command(length in 18..68_usize, at in 18..68_usize, byte: u8) {
        let mut file = VERSION_1.mock_bitstream(10);
        prop_assert_eq!(file.len(), 74);
        prop_assert!(matches!(Bitstream::find(&file[..length]), Err(BitstreamError::Broken(_))));
        file[at] = byte;
        prop_assert!(!matches!(Bitstream::find(&file), Err(BitstreamError::Missing)));
    }
}
