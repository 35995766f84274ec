//! Loading a PiXi's empty FPGA. QEMU answers no read, so the firmware cannot see that it worked.

use std::fs;
use std::io::Write;
use std::os::unix::net::UnixStream;
use std::path::Path;

use barelcd_sim::{PanelWiring, Spartan};
use barelcd_tests::Boot;

use crate::support::*;

const INIT_B: u8 = 27;

/// With a bitstream where config.txt's `initramfs` line would put it.
fn cold_pixi(folder: &Path) -> Boot {
    let file = folder.join("pixi.bin");
    fs::write(&file, Spartan::Xc3s200a.mock_bitstream(200)).unwrap();
    let circuit = wired(PanelWiring::Pixi {
        swapped: false,
        blank_fpga: Some(Spartan::Xc3s200a),
    });
    let loader = format!(
        "loader,addr=0x02000000,force-raw=on,file={}",
        file.display()
    );
    Boot::new("lcd.wiring=pixi lcd.text=Loaded", circuit).qemu_args(["-device", &loader])
}

#[test]
fn the_pins_configure_an_empty_fpga_which_then_shows_text() {
    let folder = tempfile::tempdir().unwrap();
    let socket = folder.path().join("monitor");
    let monitor = format!("unix:{},server,nowait", socket.display());
    // Halted, so that INIT_B is high before the firmware looks.
    let mut board = cold_pixi(folder.path())
        .qemu_args(["-S", "-monitor", &monitor])
        .buttons()
        .launch();
    board.set_input(INIT_B, true);
    let mut monitor = UnixStream::connect(socket).unwrap();
    monitor.write_all(b"cont\n").unwrap();
    board.wait_for_log("the PiXi's DONE never rose");
    board.wait_for_screen("the text", |screen| screen.text()[0].contains("Loaded"));
}

#[test]
fn with_init_low_the_firmware_gives_up_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let mut board = cold_pixi(folder.path()).skip_idle_time().launch();
    board.wait_for_log("the PiXi's INIT never rose");
    assert!(board.status("bus fault").contains("INIT"));
}
