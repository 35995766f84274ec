//! The HDMI output, checked in QEMU's screendumps, and the green LED, checked at its pin.

use std::fs;

use barelcd_sim::{Circuit, EventKind, Model, Pixels, Register, Screenshot, VisibleScreen};
use barelcd_tests::{Boot, Guest, History, MS, SECOND, image, model, on, panel};
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::iso_8859_1::FONT_10X20;
use embedded_graphics::prelude::{OriginDimensions, Point};

use crate::support::{record, rows};

/// Whether `text` stands anywhere in the picture, in one colour and in the monitor's font.
fn has_text(shot: &Screenshot, text: &str) -> bool {
    let font = FONT_10X20;
    let per_row = font.image.size().width as usize / 10;
    let (mut lit, mut unlit) = (Vec::new(), Vec::new());
    for (place, letter) in text.chars().enumerate() {
        let index = font.glyph_mapping.index(letter);
        for (x, y) in (0..200).map(|dot| (dot % 10, dot / 10)) {
            let at = [index % per_row * 10 + x, index / per_row * 20 + y];
            let pixel = font.image.pixel(Point::new(at[0] as i32, at[1] as i32));
            let is_lit = pixel.is_some_and(|colour| colour.is_on());
            if is_lit { &mut lit } else { &mut unlit }.push(y * shot.width + 10 * place + x);
        }
    }
    shot.pixels.windows(20 * shot.width).any(|area| {
        let colour = area[lit[0]];
        unlit.iter().all(|&at| area[at] != colour) && lit.iter().all(|&at| area[at] == colour)
    })
}

/// The dots of a green panel at the top left, read at their centres.
fn dots(shot: &Screenshot, columns: usize, rows: usize) -> Option<Vec<Pixels>> {
    const BORDER: usize = 14;
    const IN_TOP_BORDER: usize = 100;
    let green = |x: usize, y: usize| shot.pixels.get(y * shot.width + x).map(|rgb| rgb[1]);
    let is_background = |x, y| green(x, y) > Some(180);
    let left = (0..850).find(|&x| is_background(x, IN_TOP_BORDER))?;
    let right = (left..).find(|&x| !is_background(x, IN_TOP_BORDER))?;
    let top = (0..).find(|&up| !is_background(left + 7, IN_TOP_BORDER - up))?;
    let pitch = (right - left).checked_sub(2 * BORDER)? / (6 * columns - 1);
    let (left, top) = (left + BORDER, IN_TOP_BORDER + 1 - top + BORDER);
    let cell = |index: usize| {
        std::array::from_fn(|down| {
            (0..5).fold(0, |bits, across| {
                let x = left + (index % columns * 6 + across) * pitch + pitch / 3;
                let y = top + (index / columns * 9 + down) * pitch + pitch / 3;
                bits << 1 | u8::from(green(x, y) < Some(90))
            })
        })
    };
    Some((0..columns * rows).map(cell).collect())
}

/// The first screenshot that is wanted. The monitor gets a second of the guest's time to draw it.
#[track_caller]
fn await_picture(board: &mut Guest, is_wanted: impl Fn(&Screenshot) -> bool) -> Screenshot {
    let end = board.now() + SECOND;
    loop {
        let is_last = board.now() > end;
        let shot = board.screenshot();
        if is_wanted(&shot) {
            return shot;
        }
        assert!(!is_last, "the monitor never showed it");
        board.run_until(board.now() + 50 * MS);
    }
}

#[track_caller]
fn await_panel_picture(board: &mut Guest, screen: &VisibleScreen) -> Screenshot {
    let (columns, rows) = (screen.columns, screen.rows);
    let cell = |index| screen.pixels(index / columns, index % columns);
    let wanted = Some((0..columns * rows).map(cell).collect());
    await_picture(board, |shot| dots(shot, columns, rows) == wanted)
}

#[test]
fn the_monitor_follows_the_panel_dot_for_dot_and_then_reports_a_fault() {
    let settings = "lcd.size=20x4 lcd.rs=6 lcd.timing=quick";
    let mut board = Boot::new(settings, panel(20, 4)).screenshots().start();
    let screen = board.show(r"msg 30°C 12€\nПривет");
    let shot = await_panel_picture(&mut board, &screen);
    assert_eq!((shot.width, shot.height), (1280, 720));
    let name = match model() {
        Model::Pi4B => "Raspberry Pi 4B",
        _ => "Raspberry Pi 3B",
    };
    let advice = "lcd.timing=quick: use safe, fast or slow";
    for text in [name, advice, "20x4", "GPIO25", "header pin"] {
        assert!(has_text(&shot, text), "{text}");
    }
    assert!(!has_text(&shot, "GPIO26"));
    let screen = board.show("bar 3 0 20 37");
    await_panel_picture(&mut board, &screen);

    board.run("crash panic");
    let report = board.wait_for_log("panic: ").text;
    await_picture(&mut board, |shot| has_text(shot, &report));
}

/// QEMU's monitor until a frame buffer is asked for.
fn is_untouched(shot: &Screenshot) -> bool {
    shot.width == 640 && shot.pixels.iter().all(|&pixel| pixel == [0; 3])
}

#[test]
fn with_hdmi_off_not_even_a_fault_asks_for_pixels() {
    let boot = Boot::new("lcd.hdmi=off", Circuit::default());
    let mut board = boot.screenshots().start();
    board.show("msg Hello");
    board.run("crash panic");
    board.wait_for_screen("the report", |screen| rows(screen)[0] == "PANIC");
    assert!(is_untouched(&board.screenshot()));
}

/// QEMU grants any buffer. In this copy of the image the tag that asks for one is one that it ignores.
#[test]
fn the_panel_gets_the_same_bytes_with_a_buffer_a_refusal_or_no_hdmi() {
    const ALLOCATE: [u8; 4] = 0x0004_0001_u32.to_le_bytes();
    const SET_OFFSET: [u8; 4] = 0x0004_8009_u32.to_le_bytes();
    let mut refused = fs::read(image()).expect("kernel8.img; run make");
    let words = refused.as_chunks_mut::<4>().0;
    let before = words.iter().rposition(|&word| word == SET_OFFSET).unwrap();
    let tag = words[before..before + 8]
        .iter_mut()
        .find(|word| **word == ALLOCATE);
    tag.expect("the tags are in one table")[0] = 0xEE;
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, refused).unwrap();
    let boot = Boot::new("", Circuit::default()).skip_idle_time();
    let mut board = boot.image(file.path()).launch();
    let error_text = board.wait_for_log("hdmi: no picture");
    board.run_until(2 * SECOND);
    let refused = board.take_history();

    let splash = refused.settled_screens(500 * MS).remove(0);
    assert!(splash.screen.text()[0].contains("barelcd") && splash.at < error_text.at);
    let sent = |history: &History| -> Vec<_> {
        let transfers = history.transfers().into_iter().take(200);
        transfers.map(|sent| (sent.meaning, sent.at)).collect()
    };
    let off = sent(&record("lcd.hdmi=off", Circuit::default(), 2 * SECOND));
    for other in [refused, record("", Circuit::default(), 2 * SECOND)] {
        assert_eq!(sent(&other).len(), off.len());
        for (one, other) in sent(&other).iter().zip(&off) {
            assert!(one.0 == other.0 && one.1.abs_diff(other.1) < MS, "{one:?}");
        }
    }
}

/// The lengths, to the nearest 10 ms, for which an output was high and low in turn.
fn phases(history: &History, pin: u8) -> Vec<u64> {
    let (bank, mask) = (pin / 32, 1 << (pin % 32));
    let edges = history.events.iter().filter_map(|event| match event.kind {
        EventKind::Gpio(write) if write.value == mask => match write.register {
            Register::Gpset(n) if n == bank => Some((true, event.time.latest)),
            Register::Gpclr(n) if n == bank => Some((false, event.time.latest)),
            _ => None,
        },
        _ => None,
    });
    let edges: Vec<_> = edges.skip_while(|&(is_high, _)| !is_high).collect();
    assert!(edges.windows(2).all(|pair| pair[0].0 != pair[1].0));
    let lengths = edges.windows(2).map(|pair| pair[1].1 - pair[0].1);
    lengths.map(|ns| (ns + 5 * MS) / (10 * MS) * 10).collect()
}

fn check_the_patterns(pin: u8) {
    let boot = Boot::new("lcd.demo=off", Circuit::default());
    let mut board = boot.skip_idle_time().start();
    board.run_until(2 * SECOND);
    let history = board.take_history();
    assert_eq!(phases(&history, pin)[..5], [80, 160, 80, 680, 80]);
    let is_output = history.gpio_writes().iter().any(|write| {
        write.register == Register::Gpfsel(pin / 10) && write.value >> (pin % 10 * 3) & 7 == 1
    });
    assert!(is_output);

    // The pattern of a missing backpack. In QEMU one always seems to answer.
    board.run("hold RS low");
    board.run_until(board.now() + SECOND);
    board.take_history();
    board.run_until(board.now() + 3 * SECOND);
    assert_eq!(phases(&board.take_history(), pin)[..2], [500, 500]);

    board.run("crash exception");
    board.wait_for_screen("the report", |screen| rows(screen)[0].starts_with("FAULT"));
    board.take_history();
    board.run_until(board.now() + SECOND);
    assert_eq!(phases(&board.take_history(), pin)[..10], [50; 10]);

    let wrong = record("lcd.rs=14", Circuit::default(), 3 * SECOND);
    assert_eq!(phases(&wrong, pin)[..4], [850, 150, 850, 150]);
}

#[test]
fn gpio29_of_a_3a_plus_shows_each_blink_pattern() {
    on(Model::Pi3APlus, || check_the_patterns(29));
}

#[test]
fn gpio42_of_a_4b_shows_each_blink_pattern() {
    on(Model::Pi4B, || check_the_patterns(42));
}

/// QEMU has no such expander, so this reads the messages that are left for the boot firmware.
#[test]
fn a_3b_asks_for_its_expanders_pin_130_high_and_low() {
    let (mut board, mut debugger) = Boot::new("lcd.rom=x", Circuit::default()).halt();
    debugger.resume();
    board.wait_for_prompt();
    let image_end = 0x8_0000 + image().metadata().unwrap().len() as usize;
    let buffers = image_end.next_multiple_of(0x1000);
    let memory = debugger.memory(buffers, 0x1_0000);
    let tag = [0x0003_8041_u32, 8].map(u32::to_le_bytes).concat();
    let place = buffers + memory.windows(8).position(|bytes| bytes == tag).unwrap();
    assert_eq!(debugger.register(place + 12), 130);
    for level in [1, 0, 1] {
        let end = board.now() + 20 * SECOND;
        while debugger.register(place + 16) != level {
            assert!(board.now() < end, "the LED never got level {level}");
            board.run_until(board.now() + MS);
        }
    }
}

barelcd_tests::also_on_a_pi_4! {
    the_monitor_follows_the_panel_dot_for_dot_and_then_reports_a_fault,
}
