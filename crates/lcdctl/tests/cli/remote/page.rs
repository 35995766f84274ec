//! The page in Chromium, through lcdctl and QEMU, down to the pins.

use serde_json::{Value, json};

use super::board::EmulatedBoard;
use super::browser::{Browser, CONTROL, DOWN, ENTER, PAGE_DOWN, RIGHT};
use super::server::Server;
use super::{FOX, in_qemu, run, wait_for};

/// Reads the first cell's dots back from the canvas, by their darkness.
const FIRST_CELL: &str = "[0, 1, 2, 3, 4, 5, 6, 7].map((y) => {
    const canvas = document.getElementById('panel');
    const pitch = canvas.height / 22;
    const green = (x) =>
        canvas.getContext('2d').getImageData((x + 2.9) * pitch, (y + 2.9) * pitch, 1, 1).data[1];
    return [0, 1, 2, 3, 4].reduce((bits, x) => 2 * bits + (green(x) < 100), 0);
})";

#[test]
fn every_control_reaches_the_pins() {
    let server = Server::start(in_qemu(""), &[]);
    let shows = |rows: [&str; 2]| wait_for(|| server.rows(), |shown| shown == &rows);
    let browser = Browser::start(true);
    browser.open(&server.origin);
    browser.wait_for_text("#link", "decoded from the pins");

    browser.fill("#text", FOX);
    browser.wait_for_text("#fit", "11 characters will not fit");
    assert_eq!(
        browser.property("#shadow mark", "textContent"),
        "he lazy dog"
    );
    browser.press("#text", &format!("{CONTROL}{ENTER}"));
    let fox = ["The quick brown", "fox jumps over t"];
    shows(fox);
    browser.wait_for_text("#notice", "11 characters did not fit");
    for (button, rows) in [("#off", ["", ""]), ("#on", fox), ("#clear", ["", ""])] {
        browser.click(button);
        shows(rows);
    }

    browser.fill("#text", "");
    browser.click("#erase");
    browser.press("#dots button", &format!(" {RIGHT}{DOWN} {DOWN}{ENTER}"));
    browser.click("#dots button:last-child");
    let glyph = json!([0x10, 0x08, 0x08, 0, 0, 0, 0, 0x01]);
    assert_eq!(browser.property("#hex", "value"), "10 08 08 00 00 00 00 01");
    browser.click("#slot option:nth-child(4)");
    browser.click("#insert");
    wait_for(
        || browser.property("#text", "value"),
        |text| text == r"\x03",
    );
    browser.click("#show");
    shows(["③", ""]);
    assert_eq!(server.screen()["pixels"][0][0], glyph);
    wait_for(|| browser.evaluate(FIRST_CELL), |drawn| *drawn == glyph);

    browser.fill(
        "#hex",
        &format!("{{0x1F, B00001, 2, 3, 4, 5, 6, 7}}{ENTER}"),
    );
    let pasted = json!([31, 1, 2, 3, 4, 5, 6, 7]);
    wait_for(|| browser.evaluate(FIRST_CELL), |drawn| *drawn == pasted);
    for array in [
        "byte bell[8] = { 4, 14, 14, 14, 0x1F, 0, 0b00100, 0, };",
        "const BELL: [u8; 8] = [4, 14, 14, 14, 31, 0, 4, 0];",
        "bell = (0b00100, 0b1110, 14, 14, 0b1_1111, 0, 4, 0,)",
        "lcd.custom_char(0, bytearray([0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0, 4, 0]))  # a bell",
        r"bytes(b'\x04\x0e\x0e\x0e\x1f\x00\x04\x00')",
        "{4, 14, 14, 14, /* the rim */ 31, 0, 4, 0}; // a bell",
        "- position: 0 data: - 0b00100 - 0b01110 - 14 - 0x0E - 0b11111 - 0 - 4 - 0",
        r#"["00100", "01110", "01110", "01110", "11111", "00000", "00100", "00000"]"#,
        "00100 01110 01110 01110 11111 00000 00100 00000",
    ] {
        browser.click("#erase");
        browser.fill("#hex", array);
        let bell = "0x04, 0x0E, 0x0E, 0x0E,\n0x1F, 0x00, 0x04, 0x00";
        assert_eq!(browser.property("#source", "value"), bell, "{array}");
    }

    browser.press("#demo", "battery");
    browser.click("#play");
    browser.wait_for_text("#link", "demo: battery");
    browser.click("#stop");
    wait_for(|| server.screen()["demo"].take(), |demo| demo == "off");

    // What the text box predicts is what the firmware then reports.
    for (text, wrap) in [
        (FOX, true),
        ("a  b   cccccccccccccccccccc dd  ee ffffffff gg", true),
        ("sixteen letters! and sixteen more  x", true),
        ("0123456789abcdef\nfull row before\nlost", false),
        ("                  indented by more than a row", true),
        ("exactly sixteen!  \n21℃ and then more words", true),
        ("\n\n\nxy\nz", false),
        ("ガギグゲゴガギグゲゴe\u{301}\u{200B}12345678901234", false),
    ] {
        browser.evaluate(&format!(
            "(text.value = {}, wrap.checked = {wrap}, text.dispatchEvent(new Event('input', {{ bubbles: true }})))",
            json!(text)
        ));
        let prediction = browser.property("#fit", "textContent.split(' ')[0]");
        let lost = prediction.as_str().unwrap();
        let reply = server
            .post("/api/text", json!({ "text": text, "wrap": wrap }))
            .json();
        let note = reply["notes"][0].as_str().unwrap();
        assert!(
            note.starts_with(&format!("{lost} ")),
            "{text:?}: {lost}, but {note}"
        );
    }
    assert_eq!(browser.errors(), json!([]));
}

#[test]
fn each_drawing_gets_a_slot_and_the_display_is_shared() {
    let server = Server::start(in_qemu("lcd.demo=off lcd.backlight=12"), &[]);
    let shows = |rows: [&str; 2]| wait_for(|| server.rows(), |shown| shown == &rows);
    let browser = Browser::start(true);
    browser.open(&server.origin);
    browser.wait_for_text("#link", "16×2");
    let holds = |field, value: &str| wait_for(|| browser.property(field, "value"), |v| v == value);

    let (first, second) = ("01 02 03 04 05 06 07 08", "1F 00 1F 00 1F 00 1F 00");
    for (drawing, message) in [
        (first, r"\x00"),
        (second, r"\x00\x01"),
        (first, r"\x00\x01\x00"),
    ] {
        browser.fill("#hex", drawing);
        browser.click("#insert");
        holds("#text", message);
    }
    browser.click("#show");
    shows(["⓪①⓪", ""]);
    let cells = &server.screen()["pixels"][0];
    assert_eq!(cells[0], json!([1, 2, 3, 4, 5, 6, 7, 8]));
    assert_eq!(cells[1], json!([31, 0, 31, 0, 31, 0, 31, 0]));
    // Neither a new message nor a reload lets the next drawing overwrite one that is on the panel.
    browser.open(&server.origin);
    browser.wait_for_text("#slot", "Slot 1, in use");
    browser.click("#insert");
    holds("#text", r"\x02");
    assert_eq!(&server.screen()["pixels"][0], cells);
    browser.click("#slot option:nth-child(2)");
    holds("#hex", second);
    browser.click("#invert");
    browser.click("#slot option:nth-child(1)");
    browser.wait_for_text("#notice", "Your drawing stays");
    holds("#hex", "00 1F 00 1F 00 1F 00 1F");
    browser.click("#load");
    holds("#hex", first);

    browser.fill("#notify-for", "3600");
    browser.fill("#notify-text", &format!("--right <b>{ENTER}"));
    shows(["--right <b>", ""]);
    browser.wait_for_text("#overlay:not([hidden])", "covers the screen for 60 min");
    browser.click("#end-notice");
    shows(["⓪①⓪", ""]);

    browser.click("#clear");
    browser.fill("#page-text", "Kitchen\n21 C");
    browser.fill("#page-expire", "3600");
    browser.fill("#page-name", &format!("kitchen{ENTER}"));
    shows(["Kitchen", "21 C"]);
    browser.wait_for_text("#pages [aria-current=true]", "kitchen5 s, expires in");
    browser.click("#pages button:last-child");
    shows(["", ""]);
    wait_for(|| browser.property("#pages", "textContent"), |t| t == "");

    browser.click("#light-off");
    wait_for(|| server.screen(), |s| s["backlight"]["red"] == false);
    let panel =
        "[...document.getElementById('panel').getContext('2d').getImageData(1, 1, 1, 1).data]";
    let glows = |rgba: [u8; 4]| wait_for(|| browser.evaluate(panel), |seen| *seen == json!(rgba));
    glows([0x66, 0x74, 0x52, 0xFF]);
    browser.click("#light-on");
    glows([0xAF, 0xD7, 0x2A, 0xFF]);
    browser.press("#level", &PAGE_DOWN.to_string().repeat(5));
    let green = || browser.evaluate(panel)[1].as_u64().unwrap();
    wait_for(green, |green| (0x80..0xD0).contains(green));
    assert_eq!(browser.errors(), json!([]));
}

#[test]
fn the_page_follows_a_board_that_comes_and_goes() {
    let mut board = EmulatedBoard::empty();
    let token = "a-token-for-this-test";
    let server = Server::start(board.lcdctl(), &["--timeout", "2", "--token", token]);
    let browser = Browser::start(true);
    let is_online = |state: &Value| state == "online";
    let await_online = || wait_for(|| browser.property("body", "dataset.state"), is_online);
    browser.open(&format!("{}/?token={token}", server.origin));
    browser.wait_for_text("#problem", "no such port");

    board.plug_in();
    board.power_on();
    await_online();
    board.unplug();
    browser.wait_for_text("#problem", "Not connected");
    board.plug_in();
    await_online();

    board.power_off();
    browser.wait_for_text("#problem", "no answer");
    board.power_on();
    browser.wait_for_text("#notice", "The board restarted");
    await_online();
    assert_eq!(browser.property("#problem", "textContent"), "");
    browser.fill("#text", &format!("back{CONTROL}{ENTER}"));
    board.shows(["back", ""]);
}

#[test]
fn the_page_tells_of_the_restart_after_a_crash_or_a_reboot() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    let browser = Browser::start(true);
    browser.open(&server.origin);
    browser.wait_for_text("#link", "Board");

    for command in [&["reboot"][..], &["crash", "panic"]] {
        browser.evaluate("document.getElementById('notice').textContent = ''");
        run(board.lcdctl(), command, b"").output();
        browser.wait_for_text("#notice", "The board restarted");
        browser.wait_for_text("#link", "Board");
        browser.fill("#text", &format!("back{CONTROL}{ENTER}"));
        board.shows(["back", ""]);
    }
}

#[test]
fn the_widest_panel_fits_a_phone() {
    let server = Server::start(in_qemu("lcd.size=40x2"), &[]);
    let browser = Browser::start(true);
    browser.resize(320, 700);
    browser.open(&server.origin);
    browser.wait_for_text("#link", "40×2");
    assert_eq!(browser.property("#text", "cols"), 40);
    assert_eq!(browser.property("html", "scrollWidth"), 320);

    browser.click("#define");
    browser.wait_for_text("#notice", "The glyph is in slot 0");
    let edge = |selector, side| {
        let edge = browser.property(selector, &format!("getBoundingClientRect().{side}"));
        edge.as_f64().unwrap()
    };
    browser.evaluate("document.getElementById('dots').scrollIntoView()");
    assert!(edge("html", "top") < -300.0);
    assert!(edge("#panel", "top") >= 0.0);
    assert!(edge("#panel", "bottom") <= edge("#notice", "top"));
    assert!(edge("#notice", "bottom") <= edge("#dots", "top"));

    browser.resize(568, 320);
    browser.evaluate("document.getElementById('dots').scrollIntoView()");
    assert_eq!(browser.property("html", "scrollWidth"), 568);
    assert!(edge("#panel", "top") >= 0.0 && edge("#panel", "right") <= edge("#dots", "left"));
}

#[test]
fn the_page_works_without_javascript() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    let browser = Browser::start(false);
    let pictured = |text: &str| {
        let wanted = format!("The panel shows: {text:16}\n{:16}", "");
        wait_for(
            || browser.property("noscript img", "alt"),
            |alt| *alt == wanted,
        );
        board.shows([text, ""]);
    };
    browser.open(&server.origin);
    browser.fill("#text", "No scripts");
    browser.click("#show");
    pictured("No scripts");
    for (button, text) in [("#off", ""), ("#on", "No scripts"), ("#clear", "")] {
        browser.click(button);
        pictured(text);
    }
    browser.fill("#page-text", "A {kind}");
    browser.click("#page-live");
    browser.fill("#page-name", &format!("a{ENTER}"));
    pictured("A --");
    browser.fill("#value-name", "kind");
    browser.fill("#value-text", &format!("page{ENTER}"));
    pictured("A page");
    browser.fill("#notify-for", "600");
    browser.fill("#notify-text", &format!("Bell{ENTER}"));
    pictured("Bell");
    browser.click("#end-notice");
    pictured("A page");
    browser.click("#remove-pages");
    pictured("");
    browser.press("#demo", "battery");
    browser.click("#play");
    wait_for(|| server.screen()["demo"].take(), |demo| demo == "battery");
}
