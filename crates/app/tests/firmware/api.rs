//! The app's methods for other crates: batches and the remote client's page.

use barelcd_app::RemoteInput;
use barelcd_protocol::{Access, Cause, Reply, Request};
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

use crate::live::{boot, rows_after};

fn batch(rig: &mut FirmwareRig, lines: &[&str]) -> Result<Reply, (usize, Cause)> {
    let requests: Vec<_> = lines
        .iter()
        .map(|line| Request::typed(line).unwrap())
        .collect();
    rig.app.run_batch(&requests, Access::Draw)
}

fn send_remote(rig: &mut FirmwareRig, instruction: u8, data: &[u8]) {
    rig.app.remote_page(RemoteInput::Instruction(instruction));
    data.iter()
        .for_each(|&byte| rig.app.remote_page(RemoteInput::Data(byte)));
}

fn press(rig: &mut FirmwareRig, pin: u8) {
    for grounded in [1 << pin, 0] {
        rig.hardware().grounded = grounded;
        rig.run(60 * MS);
    }
}

#[test]
fn batch_reaches_the_panel_as_one_change() {
    let mut rig = boot(16, 2, "");
    rig.show(&["msg abc"]);
    rig.hardware().sim.record_transfers();
    let reply = batch(
        &mut rig,
        &[
            "clear",
            "",
            "write abd",
            "row 1 ",
            "bar 1 0 16 100",
            "msg abd",
        ],
    );
    assert_eq!(reply, Ok(Reply::DONE));
    assert_eq!(rows_after(&mut rig, 50), ["abd", ""]);
    let transfers = rig.hardware().sim.take_transfers().len();
    assert!(
        (1..=2).contains(&transfers),
        "an address and a letter, not {transfers}"
    );
}

#[test]
fn batch_with_a_wrong_line_changes_nothing_and_names_it() {
    let mut rig = boot(16, 2, "");
    rig.show(&["msg abc"]);
    let state = |rig: &mut FirmwareRig| ["screen hex", "pages", "values"].map(|line| rig.ask(line));
    let before = state(&mut rig);
    for wrong in [
        "row 2 x",
        "show none",
        "init",
        "reboot",
        "cmd 01",
        "status",
        "big 0 15 2 88",
    ] {
        let lines = [
            "msg new",
            "page p x",
            "value a 1",
            "backlight off",
            "notify n",
            wrong,
        ];
        assert_eq!(batch(&mut rig, &lines).unwrap_err().0, 5, "{wrong}");
        assert_eq!(state(&mut rig), before, "{wrong}");
    }
}

#[test]
fn remote_screen_is_a_page_with_its_own_glyphs_until_it_disconnects() {
    let mut rig = boot(16, 2, "");
    rig.show(&["glyph 0 1 1 1 1 1 1 1 1", r"page own \x00own"]);
    rig.app.remote_page(RemoteInput::Connect);
    send_remote(&mut rig, 0x40, &[0x1F; 8]);
    send_remote(&mut rig, 0x80, b"\0LCDd");
    let glyph = |rig: &FirmwareRig| rig.hardware().sim.screen().pixels(0, 0);
    assert!(rows_after(&mut rig, 100)[0].ends_with("own"));
    assert_eq!(glyph(&rig), [1; 8]);
    assert!(rows_after(&mut rig, 5000)[0].ends_with("LCDd"));
    assert_eq!(glyph(&rig), [0x1F; 8]);
    rig.app.remote_page(RemoteInput::Disconnect);
    assert!(rows_after(&mut rig, 100)[0].ends_with("own"));
    assert_eq!((glyph(&rig), rig.ask("pages").len()), ([1; 8], 2));
}

#[test]
fn buttons_reach_the_remote_client_only_while_its_page_shows() {
    let mut rig = boot(16, 2, "");
    rig.show(&["page own own"]);
    rig.app.remote_page(RemoteInput::Connect);
    send_remote(&mut rig, 0x80, b"LCDd");
    press(&mut rig, 4);
    assert_eq!(rig.app.take_remote_key(), None);
    assert_eq!(rows_after(&mut rig, 4000)[0], "LCDd");
    press(&mut rig, 17);
    press(&mut rig, 4);
    assert_eq!(rows_after(&mut rig, 4000)[0], "LCDd");
    assert_eq!(
        [(); 3].map(|()| rig.app.take_remote_key()),
        [Some(1), Some(0), None]
    );

    rig.show(&["init"]);
    send_remote(&mut rig, 0xC0, b"back");
    assert_eq!(rows_after(&mut rig, 100), ["LCDd", "back"]);
}
