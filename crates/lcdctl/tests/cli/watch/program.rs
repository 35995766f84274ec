//! `run` with a small program, which has no console. The images here are a few instructions long.

use std::fs;
use std::process::Command;

use super::{QemuWrapper, run_and_capture};

const GPIO: u32 = 0x3F20_0000;
const UART: u32 = 0x3F20_1000;
const E: u32 = 1 << 5;

/// A program that does these stores with no wait between them, and then halts.
fn run(stores: &[(u32, u32)], arguments: &[&str]) -> (bool, String, String) {
    const SKIP_HEADER: u32 = 0x1400_0005;
    const STR_W1_AT_X0: u32 = 0xB900_0001;
    const WFI_FOR_EVER: [u32; 2] = [0xD503_207F, 0x17FF_FFFF];
    let load = |register: u32, value: u32| {
        let (movz, movk_high) = (0x5280_0000, 0x72A0_0000);
        [
            movz | (value & 0xFFFF) << 5 | register,
            movk_high | (value >> 16) << 5 | register,
        ]
    };
    let magic = [*b"bare", *b"lcd\0"].map(u32::from_le_bytes);
    let mut code = vec![SKIP_HEADER, 0, magic[0], magic[1], 1];
    for &(address, value) in stores {
        code.extend([load(0, address), load(1, value)].concat());
        code.push(STR_W1_AT_X0);
    }
    code.extend(WFI_FOR_EVER);
    let qemu = QemuWrapper::new();
    let image = qemu.path("program.img");
    fs::write(
        &image,
        Vec::from_iter(code.into_iter().flat_map(u32::to_le_bytes)),
    )
    .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    command
        .current_dir(&qemu.folder)
        .arg("--qemu")
        .arg(image)
        .args(arguments);
    run_and_capture(command)
}

#[test]
fn commands_are_refused_since_there_is_no_console() {
    for arguments in [
        &["msg", "Hi"][..],
        &["record", "a.vcd", "--send", "ping"],
        &["snapshot", "a.png", "--send", "ping"],
    ] {
        let (succeeded, _, stderr) = run(&[], arguments);
        assert!(!succeeded && stderr.contains("has no console"), "{stderr}");
    }
}

#[test]
#[ignore = "slow: waits until a program that never uses the timer counts as halted"]
fn slow_a_program_that_halts_ends_the_run_with_its_output_and_its_violations() {
    let mut stores = vec![(GPIO, 1 << 15), (GPIO + 0x1C, E), (GPIO + 0x28, E)];
    stores.extend(b"Hi\r\n".map(|byte| (UART, byte.into())));
    let (succeeded, text, stderr) = run(&stores, &["run"]);
    assert!(
        text.contains("Hi\n") && text.contains("E pulse too short"),
        "{text}"
    );
    assert!(
        !succeeded && stderr.contains("timing violations"),
        "{stderr}"
    );
}
