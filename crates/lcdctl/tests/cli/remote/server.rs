//! A running `lcdctl serve`, and a client for it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde::Deserialize;
use serde_json::Value;
use ureq::http::{HeaderMap, Request};

use super::{TIMEOUT, trimmed};

const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");
pub const JSON: (&str, &str) = ("content-type", "application/json");

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Response {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }
}

pub fn fetch(method: &str, url: &str, headers: &[(&str, &str)], body: &str) -> Response {
    let config = ureq::config::Config::builder()
        .proxy(None)
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_global(Some(2 * TIMEOUT));
    let mut request = Request::builder().method(method).uri(url);
    for &(name, value) in headers {
        request = request.header(name, value);
    }
    let agent = config.build().new_agent();
    let response = match method {
        "POST" => agent.run(request.body(body).unwrap()),
        _ => agent.run(request.body(()).unwrap()),
    };
    let (head, mut body) = response.unwrap().into_parts();
    Response {
        status: head.status.as_u16(),
        headers: head.headers,
        body: body.read_to_vec().unwrap(),
    }
}

pub struct Server {
    process: Child,
    pub origin: String,
}

impl Server {
    pub fn start(mut lcdctl: Command, options: &[&str]) -> Self {
        lcdctl.args(["serve", "--listen", "127.0.0.1:0"]);
        let mut process = lcdctl.args(options).stdout(Stdio::piped()).spawn().unwrap();
        let mut greeting = String::new();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        output.read_line(&mut greeting).unwrap();
        let address = greeting.split('/').nth(2).expect("lcdctl serve ended");
        let origin = format!("http://{address}");
        Self { process, origin }
    }

    pub fn ask(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &str) -> Response {
        fetch(method, &format!("{}{path}", self.origin), headers, body)
    }

    pub fn get(&self, path: &str) -> Response {
        self.ask("GET", path, &[], "")
    }

    pub fn form(&self, path: &str, headers: &[(&str, &str)], fields: &str) -> Response {
        self.ask("POST", path, &[headers, &[FORM]].concat(), fields)
    }

    pub fn post(&self, path: &str, body: Value) -> Response {
        self.ask("POST", path, &[JSON], &body.to_string())
    }

    pub fn signal(&self, signal: Signal) {
        let _ = kill_process(Pid::from_child(&self.process), signal);
    }

    pub fn screen(&self) -> Value {
        self.get("/api/screen").json()
    }

    /// The screen's rows; none while the board is away.
    pub fn rows(&self) -> Vec<String> {
        trimmed(Vec::<String>::deserialize(&self.screen()["text"]).unwrap_or_default())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.signal(Signal::TERM);
        self.signal(Signal::CONT);
        let _ = self.process.wait();
    }
}
