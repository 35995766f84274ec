//! Tests of how lcdctl sets the board's clock.

use std::time::SystemTime;

use barelcd_protocol::calendar::parse_timestamp;

use super::board::EmulatedBoard;
use super::run;
use super::server::Server;

#[test]
fn serve_and_time_now_set_the_computers_time() {
    let board = EmulatedBoard::running();
    let time = |arguments: &[&str]| run(board.lcdctl(), arguments, b"").output();
    assert!(time(&["time"]).starts_with("time: unknown"));

    let server = Server::start(board.lcdctl(), &[]);
    server.screen();
    assert!(time(&["time"]).contains("source: the connected computer"));

    let before = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
    let reply = time(&["time", "now"]);
    let set = parse_timestamp(reply.split_whitespace().nth(1).unwrap()).unwrap();
    let after = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
    assert!((before..=after).contains(&set.as_secs()), "{reply}");
    assert!(reply.contains("source: the time command"), "{reply}");
}
