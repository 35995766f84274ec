//! The page as the image itself serves it, in Chromium. `lcdctl run` reads the pins.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::json;

use super::browser::Browser;
use super::{TIMEOUT, in_qemu};

const TOKEN: &str = "A-token-for-this-test";

struct LiveView {
    lcdctl: Child,
    lines: Receiver<String>,
}

impl LiveView {
    fn start(settings: &str) -> Self {
        let mut command = in_qemu(settings);
        let mut lcdctl = command.arg("run").stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(lcdctl.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            (output.lines().map_while(Result::ok)).try_for_each(|line| sender.send(line))
        });
        Self { lcdctl, lines }
    }

    /// The next line with these words.
    #[track_caller]
    fn wait_for_text(&self, words: &str) -> String {
        loop {
            let line = self.lines.recv_timeout(TIMEOUT).expect(words);
            assert!(
                !line.contains(TOKEN) && !line.contains("violation"),
                "{line}"
            );
            if line.contains(words) {
                return line;
            }
        }
    }
}

impl Drop for LiveView {
    fn drop(&mut self) {
        _ = self.lcdctl.kill();
        _ = self.lcdctl.wait();
    }
}

#[test]
fn chromium_uses_the_page_that_the_image_serves() {
    let board = LiveView::start(&format!("lcd.net=dhcp lcd.token={TOKEN} lcd.demo=off"));
    let notice = board.wait_for_text("serves its page at http://127.0.0.1:");
    let address = notice.rsplit(' ').next().unwrap();
    let browser = Browser::start(true);
    board.wait_for_text("│10.0.2.15       │");
    browser.open(&address.replace("YOUR_TOKEN", TOKEN));
    browser.wait_for_text("#link", "16×2");
    assert_eq!(browser.evaluate("location.search"), "");

    browser.fill("#text", "From <b>21°C");
    browser.click("#show");
    board.wait_for_text("│From <b>21°C    │");
    browser.fill("#text", "");
    browser.fill("#hex", "1F 1F 00 00 00 00 11 11");
    browser.click("#insert");
    super::wait_for(|| browser.property("#text", "value"), |text| text != "");
    browser.click("#show");
    board.wait_for_text("⓪ █████");
    browser.click("#off");
    board.wait_for_text(", display off");
    assert_eq!(browser.errors(), json!([]));
}
