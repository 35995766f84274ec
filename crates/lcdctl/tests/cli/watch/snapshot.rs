use std::fs::{self, File};

use barelcd_picture::Style;
use barelcd_sim::{Charset, VisibleScreen};

use super::{QemuWrapper, run_and_capture};

#[test]
fn a_png_shows_what_was_sent() {
    let wrapper = QemuWrapper::new();
    let arguments = [
        "snapshot",
        "a.png",
        "--send",
        "msg Hi",
        "--send",
        "print 3 19 !?",
    ];
    let mut expected = VisibleScreen::blank(20, 4, Charset::A00);
    expected.cells[..2].copy_from_slice(b"Hi");
    expected.cells[79] = b'!';
    let expected = barelcd_picture::encode_png(&expected, Style::default());
    for settings in ["lcd.size=20x4", "lcd.size=20x4 lcd.wiring=pixi"] {
        let (succeeded, _, stderr) = run_and_capture(wrapper.lcdctl(settings, &arguments));
        assert!(succeeded, "{stderr}");
        assert_eq!(stderr, "1 character did not fit\n");
        assert!(
            fs::read(wrapper.path("a.png")).unwrap() == expected,
            "{settings}"
        );
    }
}

#[test]
fn the_set_command_reconfigures_the_emulated_panel() {
    let wrapper = QemuWrapper::new();
    let mut expected = VisibleScreen::blank(20, 4, Charset::A00);
    expected.cells[..2].copy_from_slice(b"Hi");
    let expected = barelcd_picture::encode_png(&expected, Style::default());
    for set in ["set size=20x4 text=Hi", "set wiring=mypishop text=Hi"] {
        let (succeeded, _, stderr) =
            run_and_capture(wrapper.lcdctl("", &["snapshot", "a.png", "--send", set]));
        assert!(succeeded, "{stderr}");
        assert!(
            fs::read(wrapper.path("a.png")).unwrap() == expected,
            "{set}"
        );
    }
    let arguments = ["set", "e=4", "lcd.size=8x2", r"text=a\sb"];
    let (_, output, stderr) = run_and_capture(wrapper.lcdctl("lcd.e=6", &arguments));
    let end = "lcd.e=4 lcd.size=8x2 lcd.text=a\\sb\n|a b     |\n|        |\n";
    assert!(output.ends_with(end), "{output}{stderr}");
}

#[test]
fn snapshot_captures_the_hdmi_output() {
    let wrapper = QemuWrapper::new();
    let arguments = ["snapshot", "a.png", "--hdmi", "--start", "0.1"];
    let (succeeded, _, stderr) = run_and_capture(wrapper.lcdctl("", &arguments));
    assert!(succeeded, "{stderr}");
    let size = [1280_u32, 720].map(u32::to_be_bytes).concat();
    assert_eq!(fs::read(wrapper.path("a.png")).unwrap()[16..24], size);
}

#[test]
fn the_hdmi_picture_needs_no_panel() {
    let wrapper = QemuWrapper::new();
    let arguments = ["snapshot", "a.png", "--hdmi", "--start", "0.1"];
    let (succeeded, _, stderr) = run_and_capture(wrapper.lcdctl("lcd.rs=31", &arguments));
    assert!(succeeded, "{stderr}");
    assert!(fs::read(wrapper.path("a.png")).unwrap().len() > 10_000);
}

#[test]
fn gif_frame_delays_match_virtual_time() {
    let wrapper = QemuWrapper::new();
    let arguments = [
        "snapshot",
        "a.gif",
        "--send",
        "demo battery",
        "--start",
        "0.15",
        "--duration",
        "2",
    ];
    let (succeeded, _, stderr) = run_and_capture(wrapper.lcdctl("", &arguments));
    assert!(succeeded, "{stderr}");
    let decoder = gif::Decoder::new(File::open(wrapper.path("a.gif")).unwrap()).unwrap();
    let delays: Vec<u16> = decoder
        .into_iter()
        .map(|image| image.unwrap().delay)
        .collect();
    assert_eq!(delays.iter().sum::<u16>(), 200);
    assert_eq!(delays[1..5], [10; 4], "{delays:?}");
    assert!(delays[5] >= 100, "{delays:?}");
}

#[test]
fn an_error_is_reported_and_the_existing_file_is_unchanged() {
    let wrapper = QemuWrapper::new();
    fs::write(wrapper.path("a.png"), "old").unwrap();
    for (settings, arguments, cause) in [
        (
            "",
            &["a.png", "--send", "frobnicate"][..],
            "`frobnicate` failed: ",
        ),
        (
            "",
            &["a.png", "--send", "msg a\nclear"],
            "control character",
        ),
        ("", &["a.png", "--duration", "1"], "a PNG has no --duration"),
        ("", &["a.png", "--start", "NaN"], "from 0 to 3600"),
        ("", &["a.jpg"], "must end in .png or .gif"),
        ("", &["missing/a.png"], "cannot write missing/a.png"),
        ("lcd.e=14", &["a.png"], "GPIO14 belongs to the UART"),
    ] {
        let mut command = wrapper.lcdctl(settings, &["snapshot"]);
        command.args(arguments);
        let (succeeded, _, stderr) = run_and_capture(command);
        assert!(
            !succeeded && stderr.contains(cause),
            "{arguments:?}: {stderr}"
        );
        assert_eq!(fs::read_to_string(wrapper.path("a.png")).unwrap(), "old");
    }
}
