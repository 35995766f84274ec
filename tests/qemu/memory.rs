//! Reaches every documented limit at once on the shipped image, and checks the heap's peak.
//!
//! A feature that lets input take memory adds its limit here.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::thread::{self, ScopedJoinHandle};
use std::time::Duration;

use barelcd_tests::{Boot, Card, Guest, Mosquitto, TcpConsole, panel};

use crate::mqtt::lan_with_broker;
use crate::support::rows;

const TOKEN: &str = "Correct-Horse_0123";
const MAX_LINE: usize = 1024;
const MAX_HEAD: usize = 8 * 1024;
const MAX_BODY: usize = 16 * 1024;
const MAX_HOOK_BODY: usize = 64 * 1024;
const MAX_MQTT_PAYLOAD: usize = 2048;
/// What `save` takes beyond this test's small card, to check the largest file system that it accepts.
const LARGE_CARD_BYTES: usize = 1024 * 1024;
const MAX_CONSOLES: usize = 8;
/// The connections that the consoles leave, and one address's share of the backlog.
const HTTP_CLIENTS: usize = 12 + 48;

/// `start`, filled up to the longest line that a console takes.
fn longest_line(start: &str) -> String {
    format!("{start:x<MAX_LINE$}")
}

fn value_name(number: usize) -> String {
    format!("{number:v>32}")
}

/// Each value has a full history of numbers, and then the longest text.
fn fill_values(console: &mut TcpConsole) {
    for name in (0..128).map(value_name) {
        // The history grows no further after 40 numbers.
        console.send(&format!("value {name} 1\n").repeat(40));
        (0..40).for_each(|_| assert_eq!(console.reply(), Ok(vec![])));
        let reply = console.ask(&format!("value {name} {:x<256}", ""));
        assert_eq!(reply, Ok(vec![]));
    }
    assert!(console.ask("value more 1").unwrap_err().contains("128"));
    for (number, name) in (0..32).map(value_name).enumerate() {
        let follow = format!("follow {name} {number:t<200} {:p<128}", "");
        assert_eq!(console.ask(&follow), Ok(vec![]));
    }
    let one_more = format!("follow {} topic", value_name(32));
    assert!(console.ask(&one_more).unwrap_err().contains("32"));
}

/// Every row, page and notice is the longest template, and expands to the most that one may.
fn fill_display(console: &mut TcpConsole) {
    let fields = format!("{{{}}}", value_name(127)).repeat(8);
    let mut draw = |start: String| {
        let line = longest_line(&format!("{start} {fields}"));
        console.ask(&line)
    };
    for row in 0..4 {
        draw(format!("row --live --scroll {row}")).unwrap();
    }
    for page in 0..16 {
        draw(format!("page {page:p>32} --live --scroll")).unwrap();
    }
    assert!(draw("page more".into()).unwrap_err().contains("16"));
    // A notice is kept if it outlasts the newer ones.
    for seconds in (600..608).rev() {
        draw(format!("notify --live --scroll --for {seconds}0")).unwrap();
    }
    for _ in 0..16 {
        draw("notify --live --scroll --queue".into()).unwrap();
    }
    assert!(draw("notify --queue".into()).unwrap_err().contains("16"));
}

fn log_in(address: SocketAddr) -> TcpConsole {
    let mut console = TcpConsole::connect(address);
    assert_eq!(console.ask(&format!("auth {TOKEN}")), Ok(vec![]));
    console
}

/// Each has a full history and an unfinished batch, after the longest reply, which it does not read.
fn fill_consoles(first: TcpConsole, address: SocketAddr) -> Vec<TcpConsole> {
    let mut consoles = vec![first];
    consoles.extend((1..MAX_CONSOLES).map(|_| log_in(address)));
    let refusal = TcpConsole::connect(address).ask(&format!("auth {TOKEN}"));
    assert_eq!(refusal, Err("all 8 consoles are in use; close one".into()));
    for console in &mut consoles {
        console.send("state\nbatch\n");
        for line in 0..16 {
            console.send(&(longest_line(&format!("write {line}"))[..1000].to_owned() + "\n"));
        }
    }
    consoles
}

/// A request with the longest head that the server takes.
fn longest_request(start: &str, content_type: &str, body: &str) -> String {
    let head = format!(
        "{start} HTTP/1.1\r\nHost: 10.0.2.15\r\nAuthorization: Bearer {TOKEN}\r\n\
         Connection: close\r\nContent-Type: {content_type}\r\nContent-Length: {}\r\nPadding: ",
        body.len()
    );
    format!("{head:x<0$}\r\n\r\n{body}", MAX_HEAD - 4)
}

/// Each kind of request that takes the most memory to parse or to answer, and its status.
fn costly_requests() -> Vec<(String, &'static str)> {
    let (json, form) = ("application/json", "application/x-www-form-urlencoded");
    let text = format!(r#"{{"text":"{}"}}"#, "x".repeat(MAX_BODY - 11));
    let levels = format!(r#"{{"levels":[{}0]}}"#, "0,".repeat(500));
    let alert = format!(r#"{{"text":"{}"}}"#, "x".repeat(MAX_HOOK_BODY - 11));
    let hook = format!("POST /hook?value={}", value_name(127));
    let batch = format!("{:<63}\n", "home").repeat(256);
    vec![
        (longest_request(&hook, json, &alert), "200"),
        (
            longest_request("POST /api/commands", "text/plain", &batch),
            "200",
        ),
        (longest_request("GET /api/watch", json, ""), "200"),
        (longest_request("POST /api/unpage", json, &text), "422"),
        (longest_request("POST /api/graph", json, &levels), "422"),
        (
            longest_request("POST /", form, &"a&".repeat(MAX_BODY / 2)),
            "4",
        ),
        (longest_request("GET /api/screen", json, ""), "200"),
        (longest_request("GET /", json, ""), "200"),
    ]
}

/// The response's status. An overloaded server drops a slow client, so this tries again.
fn status_of(address: SocketAddr, request: &str) -> String {
    let attempt = |_| {
        let mut stream = TcpStream::connect(address).ok()?;
        stream
            .set_read_timeout(Some(Duration::from_secs(60)))
            .ok()?;
        stream.write_all(request.as_bytes()).ok()?;
        let mut response = Vec::new();
        stream.read_to_end(&mut response).ok()?;
        Some(String::from_utf8_lossy(response.get(9..12)?).into())
    };
    (0..10).find_map(attempt).expect("no response")
}

/// QEMU stops when nothing reads its trace of the pins.
fn follow_until_finished<T>(board: &mut Guest, threads: &[ScopedJoinHandle<'_, T>]) {
    while !threads.iter().all(ScopedJoinHandle::is_finished) {
        board.run("ping");
        thread::sleep(Duration::from_millis(20));
    }
}

#[test]
#[ignore = "slow"]
fn slow_all_limits_at_once_use_at_most_half_of_the_heap() {
    let Some(broker) = Mosquitto::start() else {
        return;
    };
    let settings = format!(
        "lcd.size=40x4 lcd.text=. lcd.net=dhcp lcd.token={TOKEN} lcd.mqtt=10.0.2.100 \
         lcd.user={} lcd.password={}",
        Mosquitto::USER,
        Mosquitto::PASSWORD
    );
    let card = Card::new(&settings);
    let boot = Boot::from_card(&card, panel(40, 4));
    let mut board = boot.lan(lan_with_broker(&broker)).start();
    board.wait_for_log("mqtt: online");
    let mut publisher = broker.subscribe("unused");

    let (web, tcp) = (board.forwarded(80), board.forwarded(2323));
    let consoles = thread::scope(|scope| {
        let filling = [scope.spawn(|| {
            let mut console = log_in(tcp);
            fill_values(&mut console);
            fill_display(&mut console);
            fill_consoles(console, tcp)
        })];
        follow_until_finished(&mut board, &filling);
        filling.map(|thread| thread.join().unwrap())
    });
    let requests = costly_requests();
    thread::scope(|scope| {
        let mut clients = Vec::new();
        for (request, expected) in requests.iter().cycle().take(HTTP_CLIENTS) {
            let client = move || {
                let status = status_of(web, request);
                assert!(status.starts_with(expected), "{status}: {}", &request[..20]);
            };
            clients.push(scope.spawn(client));
        }
        let followed = format!(r#"{{"{:p<128}":"{:x<16000}"}}"#, "", "");
        publisher.publish(&format!("{:t<200}", 0), &followed);
        // Twice what the MQTT inbox holds.
        let commands = format!("{:\n<MAX_MQTT_PAYLOAD$}", "home\n".repeat(40));
        for _ in 0..32 {
            publisher.publish("barelcd/all/command", &commands);
        }
        board.run("save");
        follow_until_finished(&mut board, &clients);
    });

    let bytes = |value: String, word: usize| value.split(' ').nth(word).unwrap().parse().unwrap();
    let peak: usize = bytes(board.status("heap peak"), 0);
    let size: usize = bytes(board.status("heap"), 2);
    println!("the heap's peak is {peak} of {size} bytes");
    assert!(
        peak + LARGE_CARD_BYTES <= size / 2,
        "{peak} of {size} bytes"
    );
    // The host rigs allow half of this size.
    assert_eq!(size, 8 * 1024 * 1024);
    assert_eq!(board.run("values").len(), 128, "the board has restarted");
    drop(consoles);
    assert_eq!(rows(&board.show("notify Still up"))[0], "Still up");
}
