//! Tests of `lcdctl find`, against a responder on loopback.

use std::net::UdpSocket;
use std::thread;

use super::{TIMEOUT, lcdctl, run};

/// A reply with an SRV record for `HOST.local` and a TXT record, written out from RFC 1035.
fn reply(host: &str, attributes: &[&str]) -> Vec<u8> {
    let strings = |parts: &[&str]| -> Vec<u8> {
        (parts
            .iter()
            .flat_map(|part| [&[part.len() as u8], part.as_bytes()].concat()))
        .collect()
    };
    let service = [&[0, 0, 0, 0, 0, 80][..], &strings(&[host, "local", ""])].concat();
    let mut packet = vec![0, 0, 0x84, 0, 0, 0, 0, 2, 0, 0, 0, 0];
    for (kind, data) in [(33, service), (16, strings(attributes))] {
        packet.extend(strings(&[host, "_http", "_tcp", "local", ""]));
        packet.extend([0, kind, 0, 1, 0, 0, 0, 10, 0, data.len() as u8]);
        packet.extend(data);
    }
    packet
}

#[test]
fn find_lists_each_board_once_and_ignores_other_services() {
    let responder = UdpSocket::bind("127.0.0.1:0").unwrap();
    responder.set_read_timeout(Some(TIMEOUT)).unwrap();
    let address = responder.local_addr().unwrap().to_string();
    let responding = thread::spawn(move || {
        let mut query = [0; 512];
        for _ in 0..2 {
            let (length, asker) = responder.recv_from(&mut query).unwrap();
            assert_eq!(
                &query[12..length],
                b"\x05_http\x04_tcp\x05local\0\0\x0C\0\x01"
            );
            let board = reply("hall\x1B", &["product=barelcd", "version=0.1.0"]);
            for packet in [board, reply("printer", &["product=other"]), vec![0xFF; 20]] {
                responder.send_to(&packet, asker).unwrap();
            }
        }
        responder
    });
    let find = || run(lcdctl("--port", "unused"), &["find", "--at", &address], b"");
    let output = find().output();
    assert_eq!(
        Vec::from_iter(output.split_whitespace()),
        ["hall?.local", "127.0.0.1", "0.1.0"]
    );
    let _silent_responder = responding.join().unwrap();
    find().failed_with("no board answered");
}
