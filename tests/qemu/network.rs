//! The board on QEMU's network, through its USB adapter. crates/net's own tests have the rules.

use std::io::{BufRead, BufReader};
use std::time::Duration;
use std::{fs, thread};

use barelcd_sim::{Circuit, Lan, Model, PanelWiring, Qemu};
use barelcd_tests::{Boot, Guest, MS, TcpConsole, curl, image, on, panel};

use crate::support::rows;

const TOKEN: &str = "Correct-Horse_0123";
const BEARER: &str = "Authorization: Bearer Correct-Horse_0123";
const JSON: &str = "Content-Type: application/json";

fn online(settings: &str, circuit: Circuit) -> Guest {
    let settings = format!("lcd.net=dhcp lcd.token={TOKEN} {settings}");
    let mut board = Boot::new(&settings, circuit).lan(Lan::default()).start();
    board.wait_for_log("network: up at http://10.0.2.15/");
    board
}

#[test]
fn curl_uses_the_routes_and_the_pins_follow() {
    let mut board = online("", Circuit::default());
    assert_eq!(rows(&board.screen()), ["10.0.2.15", "barelcd.local"]);
    let page = board.forwarded(80);
    let ask = |path: &str, options: &[&str]| curl(page, path, &[&["-H", BEARER], options].concat());

    assert_eq!(ask("/", &["--data-urlencode", "text=21°C outside"]).0, 303);
    assert_eq!(rows(&board.screen()), ["21°C outside", ""]);
    let centred = r#"{"text": "Build passed", "align": "center"}"#;
    let answer = ask("/api/text", &["-H", JSON, "-d", centred]);
    assert_eq!(answer, (200, r#"{"notes":[]}"#.into()));
    assert_eq!(rows(&board.screen()), ["  Build passed", ""]);
    assert!(ask("/", &[]).1.contains("  Build passed"));
    assert!(ask("/api/screen", &[]).1.contains("  Build passed"));
    assert_eq!(ask("/cmd/1", &[]).0, 303);
    assert!(!board.screen().display_on);
    assert_eq!(ask("/cmd/2", &[]).0, 303);
    assert_eq!(ask("/cmd/0", &["-H", "Origin: http://other.test"]).0, 403);
    assert_eq!(rows(&board.screen()), ["  Build passed", ""]);

    let mut console = TcpConsole::connect(board.forwarded(2323));
    assert_eq!(console.ask(&format!("auth {TOKEN}")), Ok(vec![]));
    assert_eq!(console.ask("msg By TCP"), Ok(vec![]));
    assert_eq!(rows(&board.screen()), ["By TCP", ""]);
    let output = String::from_utf8(board.take_history().output()).unwrap();
    assert!(output.contains("token=***") && !output.contains(TOKEN));
}

/// Eight clients draw and read, with the largest bodies, while the UART draws and a row scrolls.
fn serve_concurrent_clients(settings: &str, wiring: PanelWiring, rounds: usize) {
    let circuit = Circuit {
        wiring,
        ..panel(20, 4)
    };
    let mut board = online(&format!("lcd.size=20x4 lcd.text=. {settings}"), circuit);
    let page = board.forwarded(80);
    board.run("scroll --speed 5 3 The marquee keeps the bus busy meanwhile");
    let visit = |client: usize, round: usize| {
        let (row, column) = (client / 4, client % 4 * 5);
        let body = format!(r#"{{"row": {row}, "column": {column}, "text": "{client}:{round}"}}"#);
        let body = format!("{body:0$}", if round == 1 { 16 * 1024 } else { 0 });
        let options = ["-H", BEARER, "-H", JSON, "-d", &body];
        assert_eq!(curl(page, "/api/print", &options).0, 200);
        assert_eq!(curl(page, "/api/screen", &["-H", BEARER]).0, 200);
    };
    thread::scope(|clients| {
        for client in 0..8 {
            clients.spawn(move || (1..=rounds).for_each(|round| visit(client, round)));
        }
        for count in 1..=10 * rounds {
            board.show(&format!("row 2 UART {count}"));
        }
    });
    let row = |first| [0, 1, 2, 3].map(|client| format!("{}:{rounds}", first + client));
    let wanted = [
        row(0).join("  "),
        row(4).join("  "),
        format!("UART {rounds}0"),
    ];
    assert_eq!(rows(&board.screen())[..3], wanted);
}

#[test]
fn eight_clients_and_the_uart_at_once_cause_no_violation() {
    serve_concurrent_clients("", PanelWiring::BREADBOARD, 2);
}

#[test]
#[ignore = "slow: QEMU logs each edge of these buses"]
fn slow_the_same_holds_on_the_serial_buses() {
    serve_concurrent_clients("lcd.wiring=i2c", PanelWiring::pcf8574(0x27), 4);
    serve_concurrent_clients("lcd.wiring=pixi", PanelWiring::pixi(false), 4);
}

#[test]
fn a_fixed_address_answers() {
    let boot = Boot::new("lcd.net=192.168.7.2/24 lcd.token=none", Circuit::default());
    let lan = Lan::default().around([192, 168, 7, 2].into(), 24);
    let mut board = boot.lan(lan).start();
    board.wait_for_log("network: up at http://192.168.7.2/");
    assert_eq!(curl(board.forwarded(80), "/", &["-d", "text=Fixed"]).0, 303);
    assert_eq!(rows(&board.screen()), ["Fixed", ""]);
}

#[test]
fn a_pi_4_says_that_it_is_not_supported() {
    on(Model::Pi4B, || {
        let mut board = Guest::boot("lcd.net=dhcp lcd.token=none", panel(16, 2));
        board.wait_for_log("network: lcd.net is not supported on a Pi 4");
        assert_eq!(board.status("network"), "unsupported");
        assert_eq!(
            rows(&board.screen()),
            ["lcd.net is not", "supported (Pi 4)"]
        );
        assert_eq!(rows(&board.show("msg Hello")), ["Hello", ""]);
    });
}

/// The reads and writes of the USB controller, up to the first demo.
fn usb_accesses(settings: &str) -> usize {
    let log = tempfile::NamedTempFile::new().unwrap();
    let qemu = Qemu::new(image())
        .append(&format!("lcd.heal=off lcd.hdmi=off {settings}"))
        .args(["-trace", "memory_region_ops_read", "-D"])
        .args([log.path()]);
    let machine = qemu.launch().unwrap();
    let uart = machine.uart().unwrap();
    uart.set_read_timeout(Some(Duration::from_secs(120)))
        .unwrap();
    let mut lines = BufReader::new(uart).lines();
    assert!(lines.any(|line| line.unwrap().contains("# demo: ")));
    drop(machine);
    let log = fs::read_to_string(log.path()).unwrap();
    log.matches(" addr 0x3f98").count()
}

#[test]
fn with_the_network_off_no_usb_register_is_touched() {
    assert_eq!(usb_accesses(""), 0);
    assert_ne!(usb_accesses("lcd.net=dhcp lcd.token=none"), 0);
}

#[test]
fn without_an_adapter_text_is_on_time_and_the_stage_is_named() {
    let boot = Boot::new(
        "lcd.net=dhcp lcd.token=none lcd.text=Hello",
        Circuit::default(),
    );
    let mut board = boot.skip_idle_time().launch();
    board.wait_for_screen("the text", |screen| rows(screen)[0] == "Hello");
    assert!(board.now() < 100 * MS, "{}", board.now());
    board.wait_for_log("usb root port: nothing is connected; trying again");
    assert_eq!(board.status("network"), "no-adapter");
    assert_eq!(board.status("network address"), "none");
    assert_eq!(rows(&board.screen()), ["Hello", ""]);
}
