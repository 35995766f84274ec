//! Clients for a board on a [`Lan`](barelcd_sim::Lan).

use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Command;

use crate::Reply;
use crate::guest::TIMEOUT;
use crate::uart::UartLines;

/// Runs curl on `path` of the server at `address`, and returns the status and the body.
#[track_caller]
pub fn curl(address: SocketAddr, path: &str, options: &[&str]) -> (u16, String) {
    let output = Command::new("curl")
        .args(["--disable", "--silent", "--show-error", "--noproxy", "*"])
        .args(["--max-time", &TIMEOUT.as_secs().to_string()])
        .args(["--write-out", "%{http_code}"])
        .args(options)
        .arg(format!("http://{address}{path}"))
        .output()
        .expect("curl is missing: `make test` installs it");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{path}: {errors}");
    let (body, status) = output.stdout.split_at(output.stdout.len() - 3);
    let status = String::from_utf8_lossy(status).parse().expect("a status");
    (status, String::from_utf8_lossy(body).into_owned())
}

/// The console on its TCP port.
pub struct TcpConsole {
    stream: BufReader<TcpStream>,
    lines: UartLines,
}

impl TcpConsole {
    #[track_caller]
    pub fn connect(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).expect("QEMU's port");
        stream.set_read_timeout(Some(TIMEOUT)).expect("a timeout");
        stream.set_nodelay(true).expect("no delay");
        Self {
            stream: BufReader::new(stream),
            lines: UartLines::default(),
        }
    }

    /// Sends `text`, and reads no reply.
    #[track_caller]
    pub fn send(&mut self, text: &str) {
        let sent = self.stream.get_mut().write_all(text.as_bytes());
        sent.expect("the console has hung up");
    }

    #[track_caller]
    pub fn ask(&mut self, line: &str) -> Reply {
        self.send(&format!("{line}\n"));
        self.reply()
    }

    /// The next reply that has not been read.
    #[track_caller]
    pub fn reply(&mut self) -> Reply {
        loop {
            if let Some(reply) = self.lines.replies.pop_front() {
                self.lines.logs.clear();
                return reply;
            }
            let mut bytes = Vec::new();
            let count = self.stream.read_until(b'\n', &mut bytes);
            assert!(matches!(count, Ok(1..)), "no reply: {count:?}");
            bytes.into_iter().for_each(|byte| self.lines.push(0, byte));
        }
    }
}
