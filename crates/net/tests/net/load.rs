//! Many clients at once, some of them misbehaving.

use smoltcp::wire::{IpProtocol, TcpPacket};

use barelcd_test_kit::net::lan::{BOARD, address, ip_frame};
use barelcd_test_kit::net::rig::{BEARER, LAPTOP, MS, NetworkRig, SECOND, TOKEN, request};

/// An eighth of the kernel's heap.
const MAX_MEMORY: i64 = 512 * 1024;

#[test]
fn eight_clients_are_served_at_once_and_keep_their_connections() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let streams: Vec<_> = (0..8).map(|host| rig.open(10 + host, 80, "")).collect();
    for letter in ["a", "b", "c"] {
        let start = rig.now();
        for (column, &stream) in streams.iter().enumerate() {
            let body = format!(r#"{{"row": 1, "column": {column}, "text": "{letter}"}}"#);
            rig.send(stream, request("POST /api/print", &[BEARER], &body));
        }
        for &stream in &streams {
            assert_eq!(rig.response(stream).status, 200);
        }
        assert_eq!(rig.rows()[1], letter.repeat(8));
        assert!(rig.now() - start < 50 * MS, "{}", rig.now() - start);
    }
}

#[test]
fn eight_browsers_with_six_connections_each_all_get_the_page() {
    let mut rig = NetworkRig::online("none", "");
    let start = rig.now();
    let streams: Vec<_> = (0..48)
        .map(|number| rig.open(10 + number % 8, 80, request("GET /", &[], "")))
        .collect();
    for stream in streams {
        assert!(rig.response(stream).body.contains("</html>"));
    }
    assert!(rig.now() - start < SECOND, "{}", rig.now() - start);
}

#[test]
fn a_host_that_holds_every_connection_idle_delays_another_by_a_second() {
    for port in [80, 2323] {
        let mut rig = NetworkRig::online(TOKEN, "");
        (0..100).for_each(|_| _ = rig.open(66, port, "G"));
        rig.run(100 * MS);
        let start = rig.now();
        assert_eq!(rig.fetch("GET /", &[BEARER], "").status, 200);
        assert!(rig.now() - start < 1200 * MS, "{}", rig.now() - start);
    }
}

#[test]
fn handshakes_that_are_never_finished_keep_nobody_out() {
    let mut rig = NetworkRig::online("none", "");
    for port in 1000..1500 {
        let mut syn = TcpPacket::new_unchecked([0; 20]);
        syn.set_src_port(port);
        syn.set_dst_port(80);
        syn.set_header_len(20);
        syn.set_syn(true);
        syn.fill_checksum(&address(66).into(), &address(BOARD).into());
        (rig.lan).inject(ip_frame(66, address(BOARD), IpProtocol::Tcp, syn.as_ref()));
    }
    rig.run(100 * MS);
    let start = rig.now();
    assert_eq!(rig.fetch("GET /", &[], "").status, 200);
    assert!(rig.now() - start < 1200 * MS, "{}", rig.now() - start);
}

#[test]
fn a_wrong_token_waits_a_second_on_either_port_and_a_right_one_does_not() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let start = rig.now();
    assert_eq!(rig.fetch("GET /?token=wrong", &[], "").status, 401);
    let console = rig.open(LAPTOP, 2323, "");
    assert_eq!(rig.ask(console, "auth wrong").unwrap_err(), "wrong token");
    assert_eq!(rig.fetch("GET /", &[BEARER], "").status, 200);
    assert_eq!((rig.now() - start) / (100 * MS), 20);
}

#[test]
fn many_connections_get_two_guesses_a_second_between_them() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let mut streams = Vec::new();
    for _ in 0..20 {
        for _ in 0..5 {
            streams.push(rig.open(
                66,
                80,
                request(&format!("GET /?token={}", streams.len()), &[], ""),
            ));
            streams.push(rig.open(66, 2323, format!("auth {}\n", streams.len())));
        }
        rig.run(SECOND);
    }
    let mut is_checked = |&stream: &_| {
        let answer = &rig.lan.stream(stream).received;
        answer.starts_with(b"HTTP/1.1 401") || answer.starts_with(b"error: wrong token")
    };
    let checked = streams.iter().filter(|stream| is_checked(stream)).count();
    assert!((30..=50).contains(&checked), "{checked}");

    let start = rig.now();
    assert_eq!(rig.fetch("GET /", &[BEARER], "").status, 200);
    assert!(rig.now() - start < 2 * SECOND, "{}", rig.now() - start);
}

#[test]
fn a_script_that_repeats_old_tokens_does_not_limit_the_right_one() {
    let mut rig = NetworkRig::online(TOKEN, "");
    for count in 0..120 {
        let header = format!("Authorization: Bearer Old-token-{}", count % 3);
        rig.open(
            LAPTOP,
            80,
            request(&format!("GET /api/ping?n={count}"), &[&header], ""),
        );
        rig.run(SECOND / 6);
    }
    let (start, console) = (rig.now(), rig.open(LAPTOP, 2323, ""));
    rig.ask(console, &format!("auth {TOKEN}")).unwrap();
    assert_eq!(rig.fetch("GET /api/ping", &[BEARER], "").status, 200);
    assert!(rig.now() - start < 20 * MS);
}

#[test]
fn guessing_from_the_same_address_spares_a_signed_in_browser_and_open_consoles() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let console = rig.open(LAPTOP, 2323, "");
    rig.ask(console, &format!("auth {TOKEN}")).unwrap();
    let cookie = format!("Cookie: lcdctl-token={TOKEN}");
    let head = rig.fetch("GET /api/ping", &[&cookie], "").head;
    let session = &head[head.find("barelcd-session=").unwrap()..][..32];
    let cookies = format!("{cookie}; {session}");
    let mut late_consoles = Vec::new();
    for count in 0..100 {
        rig.open(
            LAPTOP,
            80,
            request(&format!("GET /?token={count}"), &[], ""),
        );
        late_consoles.push(rig.open(LAPTOP, 2323, format!("auth x{count}\n")));
        rig.run(SECOND / 6);
        if count % 10 == 9 {
            assert_eq!(rig.fetch("GET /api/ping", &[&cookies], "").status, 200);
            assert_eq!(rig.ask(console, "ping").unwrap(), ["pong"]);
        }
    }
    let answers: String = late_consoles
        .into_iter()
        .map(|stream| rig.until_end(stream))
        .collect();
    assert!(answers.contains("too many wrong tokens") && !answers.contains("no first line"));
    assert_eq!(
        rig.fetch("GET /api/ping", &[&format!("Cookie: {session}")], "")
            .status,
        401
    );
}

#[test]
fn a_flood_on_both_ports_does_not_starve_the_uart_or_the_panel() {
    let mut rig = NetworkRig::online("none", "");
    for host in 10..14 {
        rig.open(host, 2323, "row 0 flood\nstatus\n".repeat(500));
        rig.open(host, 80, request("GET /api/screen", &[], "").repeat(300));
    }
    let before = rig.lan.sent_by_board.len();
    for count in 0..3 {
        assert!(rig.type_line(&format!("row 1 UART {count}")).contains("ok"));
        assert_eq!(rig.rows(), ["flood".into(), format!("UART {count}")]);
    }
    assert!(rig.lan.sent_by_board.len() > before + 1000);
}

/// The network's heap use, measured by dropping it.
pub fn memory_of(mut rig: NetworkRig) -> i64 {
    let network = rig.network.take();
    -allocation_counter::measure(|| drop(network)).bytes_current
}

#[test]
fn memory_is_bounded_under_the_worst_loads_and_given_back() {
    let idle = memory_of(NetworkRig::online("none", ""));
    let large = request(
        "POST /",
        &[&format!("A: {}", "b".repeat(7000))],
        &"c".repeat(16_000),
    );
    let hook = request("POST /hook", &[], &"c".repeat(64 * 1024));
    for (port, bytes) in [
        (80, hook[..hook.len() - 1].to_owned()),
        (80, large[..large.len() - 1].to_owned()),
        (80, request("GET /", &[], "").repeat(100)),
        (80, request("GET /api/screen", &[], "").repeat(100)),
        (2323, format!("ping {}\n", "x".repeat(1000)).repeat(40)),
        (2323, "help\n".repeat(100)),
    ] {
        let after = |time| {
            let mut rig = NetworkRig::online("none", "");
            for number in 0..100 {
                let stream = rig.open(10 + number % 10, port, &bytes);
                rig.lan.stream(stream).reads = false;
            }
            rig.run(time);
            memory_of(rig)
        };
        let held = after(500 * MS);
        println!("{held} bytes on port {port}, against {idle} when idle");
        assert!((idle + 60_000..MAX_MEMORY).contains(&held), "{held}");
    }

    let served = |requests| {
        let mut rig = NetworkRig::online("none", "");
        (0..requests).for_each(|_| assert_eq!(rig.fetch("POST /", &[], "text=x").status, 303));
        rig.run(5 * SECOND);
        memory_of(rig)
    };
    assert_eq!(served(10), served(100));
}
