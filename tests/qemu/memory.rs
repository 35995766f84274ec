//! Reaches every documented limit at once on the shipped image, and checks the heap's peak.
//!
//! A feature that lets input take memory adds its limit here.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::thread;
use std::time::Duration;

use barelcd_tests::{Boot, Guest, Mosquitto, TcpConsole, panel};

use crate::mqtt::lan_with_broker;
use crate::support::rows;

const TOKEN: &str = "Correct-Horse_0123";
const MAX_LINE: usize = 1024;
const MAX_HEAD: usize = 8 * 1024;
const MAX_BODY: usize = 16 * 1024;
const MAX_MQTT_PAYLOAD: usize = 2048;
const MAX_CONSOLES: usize = 8;
/// The connections that the consoles leave, and one address's share of the backlog.
const HTTP_CLIENTS: usize = 12 + 48;

/// `start`, filled up to the longest line that a console takes.
fn longest_line(start: &str) -> String {
    format!("{start:x<MAX_LINE$}")
}

fn fill_display(board: &mut Guest) {
    for row in 0..4 {
        board.run(&longest_line(&format!("row --scroll {row} ")));
    }
    for page in 0..16 {
        board.run(&longest_line(&format!("page {page:p<32} --for 600 ")));
    }
    assert!(board.refusal("page more x").contains("16"));
    for notice in 0..8 {
        board.run(&longest_line(&format!("notify --for 60{notice} ")));
    }
}

/// Each has a full history, and then more output than it reads.
fn fill_consoles(address: SocketAddr) -> Vec<TcpConsole> {
    let open = |_| {
        let mut console = TcpConsole::connect(address);
        assert_eq!(console.ask(&format!("auth {TOKEN}")), Ok(vec![]));
        for line in 0..16 {
            let reply = console.ask(&longest_line(&format!("ping {line}")));
            assert!(reply.is_ok(), "{reply:?}");
        }
        console
    };
    let mut consoles: Vec<_> = (0..MAX_CONSOLES).map(open).collect();
    let refusal = TcpConsole::connect(address).ask(&format!("auth {TOKEN}"));
    assert_eq!(refusal, Err("all 8 consoles are in use".into()));
    for console in &mut consoles {
        console.send(&"help\n".repeat(20));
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
    vec![
        (longest_request("POST /api/write", json, &text), "200"),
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

#[test]
fn all_limits_at_once_use_at_most_half_of_the_heap() {
    let Some(broker) = Mosquitto::start() else {
        return;
    };
    let settings = format!(
        "lcd.size=40x4 lcd.text=. lcd.net=dhcp lcd.token={TOKEN} lcd.mqtt=10.0.2.100 \
         lcd.user={} lcd.password={}",
        Mosquitto::USER,
        Mosquitto::PASSWORD
    );
    let boot = Boot::new(&settings, panel(40, 4));
    let mut board = boot.lan(lan_with_broker(&broker)).start();
    board.wait_for_log("mqtt: online");
    let mut publisher = broker.subscribe("unused");

    fill_display(&mut board);
    let consoles = fill_consoles(board.forwarded(2323));
    let (web, requests) = (board.forwarded(80), costly_requests());
    thread::scope(|scope| {
        let clients = requests.iter().cycle().take(HTTP_CLIENTS);
        let clients = clients.map(|(request, expected)| {
            scope.spawn(move || {
                let status = status_of(web, request);
                assert!(status.starts_with(expected), "{status}: {}", &request[..20]);
            })
        });
        let clients: Vec<_> = clients.collect();
        // Twice what the MQTT inbox holds.
        let payload = format!("{:\n<MAX_MQTT_PAYLOAD$}", "home\n".repeat(40));
        for _ in 0..32 {
            publisher.publish("barelcd/all/command", &payload);
        }
        // Reading the pins keeps QEMU's trace from filling its pipe.
        while !clients.iter().all(|client| client.is_finished()) {
            board.run("ping");
            thread::sleep(Duration::from_millis(20));
        }
    });

    let bytes = |value: String, word: usize| value.split(' ').nth(word).unwrap().parse().unwrap();
    let peak: usize = bytes(board.status("heap peak"), 0);
    let size: usize = bytes(board.status("heap"), 2);
    println!("the heap's peak is {peak} of {size} bytes");
    assert!(peak <= size / 2, "{peak} of {size} bytes");
    // The host rigs allow half of this size.
    assert_eq!(size, 4 * 1024 * 1024);
    assert_eq!(board.run("pages").len(), 16, "the board has restarted");
    drop(consoles);
    assert_eq!(rows(&board.show("notify Still up"))[0], "Still up");
}
