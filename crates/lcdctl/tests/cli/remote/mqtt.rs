//! `lcdctl mqtt` between Mosquitto and the image. crates/mqtt's own tests have the rules.

use std::fs;
use std::process::{Child, Command};

use barelcd_tests::Mosquitto;
use tempfile::NamedTempFile;

use super::board::EmulatedBoard;
use super::{run, wait_for};

const STATUS: &str = "barelcd/hall/status";

struct Bridge {
    child: Child,
    log: NamedTempFile,
}

impl Bridge {
    fn start(mut lcdctl: Command, broker: &Mosquitto, password: &str) -> Self {
        let log = NamedTempFile::new().unwrap();
        lcdctl.args(["mqtt", &format!("127.0.0.1:{}", broker.port)]);
        lcdctl.args(["--name", "Hall", "--user", Mosquitto::USER]);
        lcdctl.env("LCDCTL_MQTT_PASSWORD", password);
        let child = lcdctl.stderr(log.reopen().unwrap()).spawn().unwrap();
        Self { child, log }
    }

    #[track_caller]
    fn wait_for_text(&self, words: &str) -> String {
        let read = || fs::read_to_string(&self.log).unwrap();
        wait_for(read, |log| log.contains(words))
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn the_pins_follow_the_broker_over_a_restart_of_each() {
    let Some(mut broker) = Mosquitto::start() else {
        return;
    };
    let mut home = broker.subscribe("#");
    home.retain("barelcd/all/text", "--right");
    home.retain("barelcd/hall/row/1", "21°C");
    home.retain("barelcd/hall/page/big", &"x".repeat(20_000));
    let mut board = EmulatedBoard::running();
    let bridge = Bridge::start(board.lcdctl(), &broker, Mosquitto::PASSWORD);
    let restored = ["--right", "21°C"];
    board.shows(restored);
    bridge.wait_for_text("skipped page/big: 20000 bytes are too many");
    home.expect(STATUS, "online");
    home.expect("homeassistant/device/barelcd-hall/config", "16x2");

    home.publish("barelcd/hall/command", "reboot\nrow 0 Still up");
    board.shows(["Still up", "21°C"]);
    home.expect("barelcd/hall/error", "reboot is not allowed");
    run(board.lcdctl(), &["row", "1", "From a script"], b"").output();
    home.expect("barelcd/hall/screen", "Still up        \nFrom a script   ");
    for number in 0..=5000 {
        home.publish("barelcd/hall/text", &format!("Flood {number}"));
    }
    board.shows(["Flood 5000", ""]);

    broker.stop();
    bridge.wait_for_text("retrying 127.0.0.1:");
    broker.resume();
    board.shows(restored);
    let mut home = broker.subscribe(STATUS);
    home.expect(STATUS, "online");

    board.unplug();
    board.power_off();
    home.expect(STATUS, "offline");
    board.power_on();
    board.plug_in();
    board.shows(restored);
    home.expect(STATUS, "online");

    // Nothing but its uptime tells of this restart.
    run(board.lcdctl(), &["reboot"], b"").output();
    home.expect(STATUS, "offline");
    home.expect(STATUS, "online");
    board.shows(restored);

    assert!(!bridge.wait_for_text("online").contains(Mosquitto::PASSWORD));
    drop(bridge);
    home.expect(STATUS, "offline");
}

#[test]
fn a_refused_password_is_named() {
    let Some(broker) = Mosquitto::start() else {
        return;
    };
    let board = EmulatedBoard::running();
    Bridge::start(board.lcdctl(), &broker, "wrong")
        .wait_for_text("it refuses the user or the password");
}

#[test]
fn wrong_options_are_refused_before_anything_is_opened() {
    let board = EmulatedBoard::empty();
    for (arguments, cause) in [
        (&["mqtts://127.0.0.1"][..], "there is no TLS"),
        (&["me:hunter2@127.0.0.1"], "the password by themselves"),
        (&["127.0.0.1", "--name", "ALL"], "means every display"),
        (&["127.0.0.1", "--name", "a/#"], "--name: use up to 63"),
        (&["127.0.0.1", "--password", "hunter2"], "needs --user"),
    ] {
        let mut lcdctl = board.lcdctl();
        lcdctl.arg("mqtt").env_remove("LCDCTL_MQTT_USER");
        let outcome = run(lcdctl, arguments, b"");
        assert!(!outcome.errors.contains("hunter2"));
        outcome.failed_with(cause);
    }
}
