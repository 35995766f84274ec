//! Several consoles at once.

use barelcd_app::Console;
use barelcd_protocol::Access;
use barelcd_sim::{Circuit, Geometry, PanelWiring};

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

struct Client {
    console: Console,
    input: Vec<u8>,
}

impl Client {
    fn new(rig: &FirmwareRig, access: Access, input: impl Into<String>) -> Self {
        Self {
            console: rig.app.connect(access),
            input: input.into().into_bytes(),
        }
    }

    /// Hands over `max_bytes` bytes at max_bytes, as a packet that ends anywhere would.
    fn exchange(&mut self, rig: &mut FirmwareRig, max_bytes: usize) {
        let packet = &self.input[..max_bytes.min(self.input.len())];
        let taken = rig.app.feed_console(&mut self.console, packet);
        self.input.drain(..taken);
        rig.run(MS / 10);
    }

    fn output(&self) -> &str {
        str::from_utf8(&self.console.output).unwrap()
    }

    fn replies(&self) -> usize {
        self.output().matches("\r\nok\r\n").count()
    }
}

fn slow_bus() -> FirmwareRig {
    let circuit = Circuit {
        wiring: PanelWiring::pcf8574(0x27),
        geometry: Geometry::new(20, 4).unwrap(),
        ..Circuit::default()
    };
    let mut rig = FirmwareRig::boot("lcd.wiring=i2c lcd.size=20x4", circuit);
    rig.show(&["clear"]);
    rig
}

#[test]
fn writers_whose_lines_arrive_in_pieces_are_neither_lost_nor_mixed() {
    let mut rig = slow_bus();
    let text = |row: usize, count: usize| format!("writer {row} says {count:<6}");
    let script = |row| (0..30).map(move |count| format!("row {row} {}\rsync\r", text(row, count)));
    let mut clients =
        [0, 1, 2, 3].map(|row| Client::new(&rig, Access::Draw, String::from_iter(script(row))));
    for _ in 0..20_000 {
        for (row, client) in clients.iter_mut().enumerate() {
            let before = client.replies();
            client.exchange(&mut rig, 3 + 2 * row);
            if client.replies() > before && before % 2 == 1 {
                assert_eq!(
                    rig.hardware().sim.screen().text()[row],
                    text(row, before / 2)
                );
            }
        }
        if clients.iter().all(|client| client.replies() == 60) {
            return assert_eq!(rig.hardware().sim.take_violations(), []);
        }
    }
    panic!("a writer was never answered");
}

#[test]
fn sync_is_answered_though_another_writer_outruns_the_bus() {
    let mut rig = slow_bus();
    rig.stream(5000 * MS, |line| {
        format!("row 0 {}", (line % 7).to_string().repeat(20))
    });
    rig.run(100 * MS);
    let mut client = Client::new(&rig, Access::Draw, "row 3 mine\rsync\r");
    let deadline = rig.hardware().now + 100 * MS;
    while client.replies() < 2 {
        assert!(rig.hardware().now < deadline);
        client.exchange(&mut rig, 64);
    }
    assert_eq!(rig.hardware().sim.screen().text()[3].trim_end(), "mine");
}

#[test]
fn one_that_waits_or_stalls_holds_up_no_other() {
    let mut rig = slow_bus();
    let mut waiting = Client::new(&rig, Access::Draw, "timetest\rping after\r");
    let mut stalled = Client::new(&rig, Access::Draw, "msg half a li");
    for client in [&mut waiting, &mut stalled] {
        client.exchange(&mut rig, 64);
    }
    assert_eq!(rig.ask("ping"), ["pong", "ok"]);
    waiting.exchange(&mut rig, 64);
    assert!(waiting.console.is_waiting() && !waiting.output().contains("after"));
    assert_eq!(rig.show(&["msg mine"])[0].trim_end(), "mine");
    waiting.exchange(&mut rig, 64);
    let wanted =
        "error: another command stopped the test\r\n> ping after\r\npong after\r\nok\r\n> ";
    assert!(waiting.output().ends_with(wanted), "{}", waiting.output());
}

#[test]
fn every_console_gets_the_log_and_one_that_lags_gets_whole_lines() {
    let mut rig = slow_bus();
    let mut client = Client::new(&rig, Access::Read, "");
    for count in 0..5000 {
        rig.app.log(format_args!("event {count}"));
        rig.app.poll();
    }
    client.exchange(&mut rig, 0);
    assert_eq!(rig.take_output().matches("# event ").count(), 5000);
    assert!(client.output().starts_with("> \r\x1b[K# event "));
    assert!(client.output().ends_with("# event 4999\r\n> "));
    assert!(client.output().len() < 17 * 1024);
}

#[test]
fn a_connection_may_do_only_what_it_is_allowed() {
    let mut rig = slow_bus();
    for (access, line) in [
        (Access::Draw, "reboot\r"),
        (Access::Draw, "crash panic\r"),
        (Access::Read, "raw\r"),
    ] {
        let mut client = Client::new(&rig, access, line);
        client.exchange(&mut rig, 64);
        assert!(
            client
                .output()
                .contains("is not allowed on this connection")
        );
    }
}

#[test]
fn an_announcement_is_read_whole_on_any_panel_and_ends_with_the_first_drawing() {
    let circuit = Circuit {
        geometry: Geometry::new(8, 1).unwrap(),
        ..Circuit::default()
    };
    let mut rig = FirmwareRig::boot("lcd.size=8x1", circuit);
    rig.app.announce(Some("192.0.2.107"));
    assert_eq!(rig.show(&["status"]), ["192.0.2."]);
    rig.run(1600 * MS);
    assert_eq!(rig.show(&[]), [".0.2.107"]);
    assert_eq!(rig.show(&["row 0 mine"]), ["mine    "]);
}
