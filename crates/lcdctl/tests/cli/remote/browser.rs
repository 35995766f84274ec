//! Headless Chromium, driven through chromedriver's WebDriver protocol.

use std::env;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;

use rustix::process::{Pid, Signal, geteuid, kill_process_group};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::server::{JSON, fetch};
use super::wait_for;

pub const ENTER: char = '\u{E007}';
pub const CONTROL: char = '\u{E009}';
pub const PAGE_DOWN: char = '\u{E00F}';
pub const RIGHT: char = '\u{E014}';
pub const DOWN: char = '\u{E015}';

/// The browser is to talk to the test's own server, and to nothing else.
const FLAGS: [&str; 13] = [
    "--headless",
    "--window-size=1280,1400",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--remote-debugging-pipe",
];

pub struct Browser {
    driver: Child,
    url: String,
    _home: TempDir,
}

impl Browser {
    pub fn start(javascript: bool) -> Self {
        let home = TempDir::new().unwrap();
        let program = env::var_os("CHROMEDRIVER").unwrap_or("chromedriver".into());
        let mut driver = Command::new(program)
            .arg("--port=0")
            .env("TMPDIR", home.path())
            .stdout(Stdio::piped())
            .process_group(0)
            .spawn()
            .expect("chromedriver is missing: `make test` installs it, or set CHROMEDRIVER");
        let mut log = BufReader::new(driver.stdout.take().unwrap());
        let port = log.by_ref().lines().find_map(|line| {
            let (_, port) = line.as_ref().ok()?.split_once("successfully on port ")?;
            port.trim_end_matches('.').parse::<u16>().ok()
        });
        thread::spawn(move || io::copy(&mut log, &mut io::sink()));
        let mut browser = Self {
            driver,
            url: format!("http://127.0.0.1:{}/session", port.unwrap()),
            _home: home,
        };

        let mut flags = FLAGS.to_vec();
        if geteuid().is_root() {
            flags.push("--no-sandbox");
        }
        let allow_or_block = if javascript { 1 } else { 2 };
        let mut options = json!({
            "args": flags,
            "prefs": { "profile.managed_default_content_settings.javascript": allow_or_block },
        });
        if let Some(binary) = chromium() {
            options["binary"] = json!(binary);
        }
        let wanted = json!({
            "goog:chromeOptions": options,
            "goog:loggingPrefs": { "browser": "SEVERE" },
        });
        let session = browser.call("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.url += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    #[track_caller]
    fn call(&self, path: &str, body: Value) -> Value {
        let url = format!("{}{path}", self.url);
        let response = fetch("POST", &url, &[JSON], &body.to_string());
        assert_eq!(response.status, 200, "{path}: {}", response.text());
        response.json()["value"].take()
    }

    pub fn open(&self, url: &str) {
        self.call("/url", json!({ "url": url }));
    }

    fn act_on(&self, selector: &str, action: &str, body: Value) {
        let query = json!({ "using": "css selector", "value": selector });
        let element = self.call("/element", query);
        let id = element.as_object().unwrap().values().next().unwrap();
        self.call(&format!("/element/{}/{action}", id.as_str().unwrap()), body);
    }

    pub fn click(&self, selector: &str) {
        // WebDriver would leave the element under the sticky panel.
        self.property(selector, "scrollIntoView({ block: 'nearest' })");
        self.act_on(selector, "click", json!({}));
    }

    pub fn press(&self, selector: &str, keys: &str) {
        self.act_on(selector, "value", json!({ "text": keys }));
    }

    pub fn fill(&self, selector: &str, text: &str) {
        self.act_on(selector, "clear", json!({}));
        self.press(selector, text);
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        let script = format!("return ({expression})");
        self.call("/execute/sync", json!({ "script": script, "args": [] }))
    }

    pub fn property(&self, selector: &str, name: &str) -> Value {
        self.evaluate(&format!("document.querySelector({selector:?})?.{name}"))
    }

    #[track_caller]
    pub fn wait_for_text(&self, selector: &str, words: &str) {
        let has_words = |text: &Value| text.as_str().is_some_and(|text| text.contains(words));
        wait_for(|| self.property(selector, "textContent"), has_words);
    }

    /// Emulates a phone with a screen of this size.
    pub fn resize(&self, width: u32, height: u32) {
        let size =
            json!({ "width": width, "height": height, "deviceScaleFactor": 2, "mobile": true });
        let command = json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": size });
        self.call("/goog/cdp/execute", command);
    }

    pub fn cookies(&self) -> Vec<Value> {
        let command = json!({ "cmd": "Network.getCookies", "params": {} });
        serde_json::from_value(self.call("/goog/cdp/execute", command)["cookies"].take()).unwrap()
    }

    /// Script errors, failed loads and breaches of the content security policy.
    pub fn errors(&self) -> Value {
        self.call("/se/log", json!({ "type": "browser" }))
    }
}

/// With neither the variable nor `chromium`, chromedriver looks for Chrome by itself.
fn chromium() -> Option<PathBuf> {
    env::var_os("CHROMIUM").map(PathBuf::from).or_else(|| {
        let folders = env::var_os("PATH")?;
        let mut candidates = env::split_paths(&folders).map(|folder| folder.join("chromium"));
        candidates.find(|path| path.exists())
    })
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.driver), Signal::KILL);
        let _ = self.driver.wait();
    }
}
