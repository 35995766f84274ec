//! The console's line discipline, its limits and its reports.

use barelcd_sim::Circuit;
use barelcd_tests::{Boot, Guest, US, panel};

use crate::support::{HEART_ROWS, history_of, rows, writes};

fn quiet_board() -> Guest {
    Guest::boot("lcd.demo=off", Circuit::default())
}

/// What the UART sends from typing `keys` to the prompt after their one reply.
fn exchange(board: &mut Guest, keys: &str) -> String {
    board.take_history();
    board.send(keys);
    board.reply().unwrap();
    board.wait_for_prompt();
    String::from_utf8(board.take_history().output()).unwrap()
}

#[test]
fn input_is_echoed_and_a_reply_ends_in_ok_and_a_prompt() {
    let echo = exchange(&mut quiet_board(), "ping 30°C\r");
    assert_eq!(echo, "ping 30°C\r\npong 30°C\r\nok\r\n> ");
}

#[test]
fn cr_lf_or_both_end_a_line_and_an_empty_line_gets_only_a_prompt() {
    let mut board = quiet_board();
    assert_eq!(exchange(&mut board, "home\r\n"), "home\r\nok\r\n> ");
    assert_eq!(exchange(&mut board, "home\n"), "home\r\nok\r\n> ");
    assert_eq!(exchange(&mut board, "\rhome\r"), "\r\n> home\r\nok\r\n> ");
}

#[test]
fn editing_keys_change_the_line_before_it_runs() {
    let mut board = quiet_board();
    let echo = exchange(&mut board, "msg ab\x08c\r");
    assert_eq!(echo, "msg ab\x08 \x08c\r\nok\r\n> ");
    let edits = [
        ("msg cat\x7F\x7Fow\r", "cow"),
        ("msg 5€\x08$\r", "5$"),
        ("\x08\x08msg start\r", "start"),
        ("msg wrong\x15msg right\r", "right"),
        ("msg never\x03write !\r", "right!"),
        ("msg a\x1b[C\x1b[3~b\r", "ab"),
    ];
    for (keys, shown) in edits {
        exchange(&mut board, keys);
        assert_eq!(rows(&board.screen()), [shown, ""], "{keys:?}");
    }
}

#[test]
fn the_arrow_keys_recall_earlier_lines() {
    let (up, down) = ("\x1b[A", "\x1b[B");
    let mut board = quiet_board();
    for command in ["write a", "write b", "write c"] {
        board.run(command);
    }
    board.run(&up.repeat(3));
    board.run(&format!("{up}{up}{up}{down}!"));
    assert_eq!(rows(&board.screen()), ["abcac!", ""]);
}

#[test]
fn a_line_of_1024_bytes_runs_and_a_longer_one_is_refused_whole() {
    let mut board = quiet_board();
    let reply = board.run(&format!("msg {}", "a".repeat(1020)));
    assert_eq!(reply, ["988 characters did not fit"]);
    for length in [1021, 5000] {
        let cause = board.refusal(&format!("msg {}", "b".repeat(length)));
        assert!(cause.contains("1024 bytes"), "{cause}");
    }
    assert_eq!(board.screen().cells, [b'a'; 32]);
    assert_eq!(board.status("refused lines"), "2");
}

#[test]
fn a_burst_loses_nothing_while_the_panel_is_busy_and_long_replies_go_out() {
    let boot = Boot::new("lcd.size=20x4 lcd.demo=off", panel(20, 4));
    let mut board = boot.skip_idle_time().start();
    let lines: Vec<_> = (0..2000)
        .map(|n| match n % 100 {
            0 => "help".to_owned(),
            25 | 75 => "sync".to_owned(),
            50 => "init".to_owned(),
            _ if n % 2 == 0 => format!("ping {n}"),
            _ => format!("print {} {} {n:04}", n / 2 % 4, n / 8 % 5 * 4),
        })
        .collect();
    board.send(lines.join("\r") + "\r");
    for line in &lines {
        let reply = board.reply().unwrap();
        if let Some(word) = line.strip_prefix("ping ") {
            assert_eq!(reply, [format!("pong {word}")]);
        }
    }
    let wanted = [
        "19611969197719851993",
        "19631971197919871995",
        "19651973198119891997",
        "1967    198319911999",
    ];
    assert_eq!(board.screen().text(), wanted);
    assert_eq!(board.status("overruns"), "0");
}

#[test]
fn a_refused_command_names_the_cause_and_sends_nothing() {
    let mut board = Guest::boot("lcd.text=Untouched lcd.heal=off", Circuit::default());
    board.screen();
    board.take_history();
    let refusals = [
        ("frobnicate", "frobnicate"),
        ("print 2 0 x", "ROW"),
        ("print 0 16 x", "COL"),
        ("goto 0", "COL"),
        ("clear all", "all"),
        ("display dim", "dim"),
        ("cursor up", "up"),
        ("shift up", "up"),
        ("backlight off", "lcd.backlight"),
        ("brightness 1", "VFD"),
        ("glyph 8 0 0 0 0 0 0 0 0", "SLOT"),
        ("glyph 0 0 0 0 0 0 0 0 20", "R7"),
        ("cmd 01 zz", "zz"),
        ("data 41 100", "100"),
        ("bar 0 10 7 50", "WIDTH"),
        ("graph 1 0 2 50", "HEIGHT"),
        ("battery 0 0 full", "full"),
        ("big 0 0 2 12345", "19x2"),
        ("scroll 2 x", "ROW"),
        ("clock 24:00", "24:00"),
        ("demo batery", "battery"),
    ];
    for (command, named) in refusals {
        let cause = board.refusal(command);
        assert!(cause.contains(named), "{command}: {cause}");
    }
    assert_eq!(rows(&board.screen()), ["Untouched", ""]);
    assert_eq!(writes(&board.take_history()), [""; 0]);
}

#[test]
fn sync_answers_only_once_the_panel_shows_everything() {
    let mut board = Guest::boot("lcd.heal=off", Circuit::default());
    board.send("init\rmsg 0123456789abcdefghijklmnopqrstuv\rsync\r");
    (0..3).for_each(|_| _ = board.reply().unwrap());
    let text = board.panel().screen().text();
    assert_eq!(text, ["0123456789abcdef", "ghijklmnopqrstuv"]);
}

#[test]
fn screen_agrees_with_the_pins() {
    let mut board = quiet_board();
    board.run(&format!("glyph 2 {HEART_ROWS}"));
    board.run("cursor blink");
    let screen = board.show(r"msg ok\nerror: \x02 30°C");
    assert_eq!(rows(&screen), ["ok", "error: ② 30°C"]);
    assert_eq!(
        board.run("screen"),
        ["|ok              |", "|error: ♥ 30°C   |"]
    );

    let lines = board.run("screen hex");
    let wanted = [
        "size 16x2",
        "display on",
        "cursor blink 1 13",
        "row 1 65 72 72 6F 72 3A 20 02 20 33 30 DF 43 20 20 20",
        "glyph 2 00 0A 1F 1F 0E 04 00 00",
    ];
    for line in wanted {
        assert!(lines.iter().any(|other| other == line), "{line}: {lines:?}");
    }
}

#[test]
fn trace_lists_the_bytes_on_the_bus_at_their_times() {
    let mut board = Guest::boot("lcd.text=A lcd.heal=off", Circuit::default());
    board.screen();
    let sent = history_of(&mut board, "print 1 2 N").transfers();
    let lines = board.run("trace");
    assert_eq!(sent.len(), 2);
    let meanings = ["cmd   C2", "data  4E  'N'"];
    for ((line, sent), meaning) in lines[lines.len() - 2..].iter().zip(sent).zip(meanings) {
        let (time, rest) = line.split_once(" s  ").unwrap();
        let micros: u64 = time.replace('.', "").parse().unwrap();
        assert!(rest.starts_with(meaning), "{line}");
        assert!((micros * US).abs_diff(sent.at) <= 2 * US, "{line}: {sent}");
    }
}

#[test]
fn status_reports_the_settings_the_uptime_and_the_heap() {
    let mut board = Guest::boot("lcd.size=20x2 lcd.timing=slow", panel(20, 2));
    // In real time the virtual clock also runs while QEMU itself starts.
    let booted = board.wait_for_log("barelcd ").at;
    assert_eq!(board.status("lcd.size"), "20x2");
    assert_eq!(board.status("lcd.timing"), "slow");
    assert!(board.status("heap").ends_with(" of 8388608 bytes"));
    let bytes = |line: String| line.split(' ').next().unwrap().parse::<u32>().unwrap();
    let used = bytes(board.status("heap"));
    assert!((used + 1..4 * used).contains(&bytes(board.status("heap peak"))));

    board.screen();
    let before = (board.now() - booted) as f64 / 1e9;
    let uptime: f64 = board
        .status("uptime")
        .trim_end_matches(" s")
        .parse()
        .unwrap();
    let after = (board.now() - booted) as f64 / 1e9;
    assert!(
        (before - 0.01..=after + 0.01).contains(&uptime),
        "{before} {uptime} {after}"
    );
}

#[test]
fn help_lists_every_command() {
    let mut board = quiet_board();
    let help = board.run("help");
    let commands = "msg print write goto clear home init display cursor shift backlight brightness \
        glyph cmd data raw demo screen buttons trace status help reboot bar graph big battery \
        scroll clock timetest sync ping crash";
    for command in commands.split(' ') {
        let is_listed = |line: &String| line.split_whitespace().next() == Some(command);
        assert!(help.iter().any(is_listed), "{command}");
    }
    assert!(board.run("help print").concat().contains("ROW COL TEXT"));
}

barelcd_tests::also_on_a_pi_4! {
    input_is_echoed_and_a_reply_ends_in_ok_and_a_prompt,
    sync_answers_only_once_the_panel_shows_everything;
    slow:
    cr_lf_or_both_end_a_line_and_an_empty_line_gets_only_a_prompt,
    editing_keys_change_the_line_before_it_runs,
    the_arrow_keys_recall_earlier_lines,
    a_line_of_1024_bytes_runs_and_a_longer_one_is_refused_whole,
    a_burst_loses_nothing_while_the_panel_is_busy_and_long_replies_go_out,
    a_refused_command_names_the_cause_and_sends_nothing,
    screen_agrees_with_the_pins,
    trace_lists_the_bytes_on_the_bus_at_their_times,
    status_reports_the_settings_the_uptime_and_the_heap,
    help_lists_every_command,
}
