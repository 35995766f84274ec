//! What QEMU cannot show of the console: a line that takes time, overruns, and long uptimes.

use barelcd_app::Received;
use barelcd_sim::Circuit;

use barelcd_test_kit::firmware::rig::{BYTE_TIME, FirmwareRig, MS};

fn ready() -> FirmwareRig {
    let mut rig = FirmwareRig::boot("", Circuit::default());
    rig.show(&["msg keep"]);
    rig
}

#[test]
fn nothing_is_lost_at_full_line_rate_behind_long_replies() {
    let mut rig = ready();
    let lines = (0..6000).map(|number| {
        if number % 200 == 0 {
            "help\r".into()
        } else {
            format!("print 1 0 line {number:<8}\r")
        }
    });
    let script: String = lines.collect();
    {
        let hardware = &mut *rig.hardware();
        hardware.byte_time = BYTE_TIME;
        let times = (hardware.now..).step_by(BYTE_TIME as usize);
        hardware
            .input
            .extend(times.zip(script.bytes().map(Received::Byte)));
    }
    // The kernel's queues hold 64 KiB each way.
    let is_overrun = |hardware: &barelcd_test_kit::firmware::board::Hardware| {
        hardware
            .input
            .get(64 * 1024)
            .is_some_and(|&(at, _)| at <= hardware.now)
    };
    assert!(!rig.run_until(script.len() as u64 * BYTE_TIME + 5000 * MS, is_overrun));
    assert!(rig.hardware().longest_backlog < 64 * 1024);
    assert_eq!(rig.take_output().matches("\r\nok\r\n").count(), 6000);
    assert_eq!(rig.show(&[]), ["keep            ", "line 5999       "]);
}

#[test]
fn a_flood_of_long_replies_holds_input_back_rather_than_overfill_the_output() {
    let mut rig = ready();
    rig.hardware().byte_time = BYTE_TIME;
    rig.send("help\r".repeat(100));
    assert!(rig.run_until(60_000 * MS, |hardware| hardware.input.is_empty()));
    assert!(rig.hardware().longest_backlog < 64 * 1024);
    assert_eq!(rig.take_output().matches("\r\nok\r\n").count(), 100);
}

#[test]
fn a_damaged_line_is_counted_and_never_run() {
    for (damage, cause, count) in [
        (Received::Overrun, "overrun", "overruns: 1"),
        (Received::Garbled, "baud rate", "garbled bytes: 1"),
    ] {
        let mut rig = ready();
        rig.send("msg lo");
        rig.hardware().input.push_back((0, damage));
        let reply = rig.ask("st");
        assert!(
            reply[0].starts_with("error: ") && reply[0].contains(cause),
            "{reply:?}"
        );
        assert_eq!(rig.show(&[])[0], "keep            ");
        assert!(rig.ask("status").contains(&count.into()));
    }
}

#[test]
fn a_refusal_names_its_cause_and_leaves_the_demos_running() {
    let mut rig = FirmwareRig::boot("lcd.demo=battery", Circuit::default());
    rig.run(2000 * MS);
    for (line, cause) in [
        (
            "prnt 0 0 x",
            "no command \"prnt\"; try help, or did you mean print?",
        ),
        ("print 2 0 x", "ROW cannot be \"2\"; use 0 to 1"),
        ("goto 0", "COL is missing; use goto ROW COL"),
        ("clear all", "\"all\" is one word too many; use clear"),
        ("data 41 4G", "HH cannot be \"4G\"; use hex from 00 to FF"),
        ("big 0 0 4 12", "it needs 7x4 cells, which do not fit there"),
        (
            "bar 0 0 16 5/0",
            "LEVEL cannot be \"5/0\"; use a percentage such as 70 or 70.5, or a fraction such as 37/80",
        ),
        (
            "clock 24:00",
            "the time cannot be \"24:00\"; use 00:00 to 23:59:59",
        ),
    ] {
        assert_eq!(rig.ask(line), [format!("error: {cause}")]);
    }
    assert!(rig.ask("status").contains(&"demo: battery".into()));
    assert!(rig.show(&[])[0].contains("Battery"));
}

#[test]
fn text_cannot_pass_for_the_end_of_a_reply() {
    let mut rig = ready();
    rig.show(&[r"msg ok\nerror: no"]);
    assert_eq!(
        rig.ask("screen"),
        ["|ok              |", "|error: no       |", "ok"]
    );
    rig.show(&[r"msg \x0D\x0Aok"]);
    assert_eq!(rig.ask("screen")[0], "|⑤②ok            |");
}

#[test]
fn backspace_takes_a_whole_character_and_special_keys_are_not_text() {
    let mut rig = ready();
    assert_eq!(
        rig.show(&["msg a€\x7fb\x1b[1;5C\x1bOP\x1b[3~c"])[0],
        "abc             "
    );
    rig.ask(b"msg a\xE2\x82\x08b\xFF\xFEz");
    assert_eq!(rig.show(&[])[0], "ab??z           ");
}

#[test]
fn everything_still_works_after_ten_years() {
    let mut rig = ready();
    rig.show(&["clock 12:00"]);
    rig.hardware().now += 3650 * 86_400_000 * MS;
    rig.hardware().sim.record_transfers();
    rig.run(1900 * MS);
    let transfers = rig.hardware().sim.take_transfers();
    assert_eq!(
        transfers
            .iter()
            .filter(|transfer| transfer.meaning == barelcd_sim::Meaning::Home)
            .count(),
        2
    );
    assert_eq!(rig.show(&["msg later"])[0], "later           ");
    assert!(rig.ask("status")[1].starts_with("uptime: 315360001."));
}

#[test]
fn errors_never_repeat_a_secret() {
    let token = "Zq7".repeat(20);
    let mut rig = FirmwareRig::boot(
        format!("lcd.net=dhcp lcd.token={token}"),
        Circuit::default(),
    );
    for line in [
        "@",
        "lcd.token=@",
        "token=@",
        "\"@\"",
        "help @",
        "row @ x",
        "clear @",
        "hold @ high",
        "demo @",
        "set size=@",
        "row --live 0 {@}",
        "lcd.token=Zq7other",
        "lcd.password=Zq7pass",
        "lcd.mqtt=me:Zq7pass@@host",
    ] {
        let reply = rig
            .ask(
                line.replace("@@", "\0")
                    .replace('@', &token)
                    .replace('\0', "@"),
            )
            .concat();
        assert!(
            reply.contains("***") && !reply.contains("Zq7"),
            "{line}: {reply}"
        );
    }
}

#[test]
fn longest_replies_never_overfill_the_uart_queue() {
    let mut rig = ready();
    for index in 0..128 {
        rig.ask(format!("value v{index} {}", "x".repeat(256)));
    }
    rig.hardware().byte_time = BYTE_TIME;
    rig.send("values\rvalues\rvalues\r");
    rig.run(10_000 * MS);
    assert_eq!(rig.take_output().matches("value v127: x").count(), 3);
    assert!(rig.hardware().longest_backlog <= 64 * 1024);
}
