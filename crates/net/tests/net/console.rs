//! BoardPort 2323.

use barelcd_test_kit::net::rig::{LAPTOP, MS, NetworkRig, SECOND, TOKEN, request};

const AUTH: &str = "auth Correct-Horse_0123";

#[test]
fn a_script_piped_through_nc_runs_in_order_and_the_board_closes() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let stream = rig.open(LAPTOP, 2323, format!("{AUTH}\r\nmsg One\r\nsync\nping\n"));
    rig.lan.stream(stream).closes = true;
    let answer = rig.until_end(stream);
    assert_eq!(
        answer,
        "ok\r\n> \r\nok\r\n> \r\nok\r\n> \r\npong\r\nok\r\n> "
    );
    assert_eq!(rig.rows(), ["One", ""]);
    assert!(!rig.take_log().contains(TOKEN));
}

#[test]
fn nothing_runs_and_no_log_is_sent_without_the_right_token() {
    let mut rig = NetworkRig::online(TOKEN, "");
    for (first, cause) in [
        (
            "ping",
            "this console needs its token; send auth TOKEN first",
        ),
        ("", "this console needs its token; send auth TOKEN first"),
        ("auth", "wrong token"),
        (&AUTH.to_lowercase(), "wrong token"),
        (&format!("{AUTH}x"), "wrong token"),
        (&"x".repeat(5000), "the line is longer than 1024 bytes"),
    ] {
        let stream = rig.open(LAPTOP, 2323, "");
        rig.run(10 * MS);
        rig.app.log(format_args!("a log line"));
        rig.send(stream, format!("{first}\n{AUTH}\nmsg In\n"));
        assert_eq!(rig.until_end(stream), format!("error: {cause}\r\n"));
    }
    assert_eq!(rig.rows()[0], "192.168.1.50");
}

#[test]
fn a_browsers_request_runs_nothing() {
    for token in ["none", TOKEN] {
        let mut rig = NetworkRig::online(token, "");
        let script = format!("\n{AUTH}\nmsg In\n");
        for bytes in [
            request("POST /", &[], &script),
            request("OPTIONS /", &[], &script),
            request(&format!("POST /{}", "x".repeat(3000)), &[], &script),
            format!("\x16\x03\x01\x02\x00{script}"),
            format!("\x00\x03\x00\x08{script}"),
        ] {
            let stream = rig.open(LAPTOP, 2323, bytes);
            let answer = rig.until_end(stream);
            assert_eq!(answer.matches("error: ").count(), 1, "{answer}");
            assert!(!answer.contains("ok"), "{answer}");
        }
        assert_eq!(rig.rows()[0], "192.168.1.50");
        assert_eq!(rig.status("refused lines"), "0");
    }
}

#[test]
fn an_open_board_draws_and_reads_but_only_a_token_manages() {
    let mut rig = NetworkRig::online("none", "");
    let stream = rig.open(LAPTOP, 2323, "");
    for line in [
        "auth Any-token-at-all-0",
        "msg about HTTP/2",
        "status",
        "sync",
    ] {
        rig.ask(stream, line).unwrap();
    }
    assert_eq!(rig.rows()[0], "about HTTP/2");
    let managing = (barelcd_protocol::COMMANDS.iter())
        .filter(|spec| spec.access == barelcd_protocol::Access::Manage)
        .map(|spec| spec.name());
    for line in ["REBOOT", "crash panic"].into_iter().chain(managing) {
        let cause = rig.ask(stream, line).unwrap_err();
        assert!(cause.contains("not allowed on this connection"), "{cause}");
    }

    let mut rig = NetworkRig::online(TOKEN, "");
    let stream = rig.open(LAPTOP, 2323, "");
    rig.ask(stream, AUTH).unwrap();
    rig.ask(stream, "reboot").unwrap();
}

#[test]
fn a_token_sent_again_or_without_auth_is_not_repeated() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let stream = rig.open(LAPTOP, 2323, "");
    rig.ask(stream, AUTH).unwrap();
    assert!(!rig.ask(stream, AUTH).unwrap_err().contains(TOKEN));
    let stream = rig.open(LAPTOP, 2323, "");
    assert!(!rig.ask(stream, TOKEN).unwrap_err().contains(TOKEN));
}

#[test]
fn a_line_without_its_end_is_not_run() {
    let mut rig = NetworkRig::online("none", "");
    for script in ["msg Half", "ping\nmsg Half"] {
        let stream = rig.open(LAPTOP, 2323, script);
        rig.lan.stream(stream).closes = true;
        assert!(
            rig.until_end(stream)
                .contains("error: the last line has no end")
        );
    }
    assert_eq!(rig.rows()[0], "192.168.1.50");
}

#[test]
fn consoles_do_not_mix_their_lines_and_the_ninth_is_told_why_not() {
    let mut rig = NetworkRig::online("none", "");
    let streams = [(); 8].map(|()| rig.open(LAPTOP, 2323, "ping\nping "));
    rig.run(50 * MS);
    let ninth = rig.open(LAPTOP, 2323, "ping\n");
    assert!(rig.until_end(ninth).contains("all 8 consoles are in use"));
    for (number, stream) in streams.into_iter().enumerate() {
        rig.lan.stream(stream).received.clear();
        let reply = rig.ask(stream, &number.to_string());
        assert_eq!(reply.unwrap(), [format!("pong {number}")]);
    }
    assert_eq!(rig.fetch("GET /", &[], "").status, 200);
}

#[test]
fn log_lines_are_pushed_to_consoles() {
    let mut rig = NetworkRig::online("none", "");
    let stream = rig.open(LAPTOP, 2323, "");
    rig.ask(stream, "ping").unwrap();
    rig.type_line("demo battery");
    let received = String::from_utf8_lossy(&rig.lan.stream(stream).received);
    assert!(received.contains("# demo: battery\r\n"), "{received}");
}

#[test]
fn clients_that_never_authenticate_send_or_read_time_out() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let start = rig.now();
    let silent = rig.open(LAPTOP, 2323, "auth ");
    let idle = rig.open(LAPTOP, 2323, format!("{AUTH}\n"));
    let not_reading = rig.open(LAPTOP, 2323, format!("{AUTH}\n{}", "help\n".repeat(99)));
    rig.lan.stream(not_reading).reads = false;
    assert!(rig.until_end(idle).contains("nothing came for 10 minutes"));
    let lifetimes = [silent, idle, not_reading]
        .map(|stream| (rig.lan.stream(stream).ended_at.unwrap() - start) / SECOND);
    assert_eq!(lifetimes, [20, 600, 30]);
}

#[test]
fn the_connections_of_vanished_peers_are_freed() {
    let mut rig = NetworkRig::online("none", "");
    (0..8).for_each(|_| _ = rig.open(LAPTOP, 2323, "ping\n"));
    rig.run(50 * MS);
    rig.lan.drops_frame = Box::new(|| true);
    rig.run(75 * SECOND);
    rig.lan.drops_frame = Box::new(|| false);
    let stream = rig.open(LAPTOP + 1, 2323, "");
    assert_eq!(rig.ask(stream, "ping").unwrap(), ["pong"]);
}
