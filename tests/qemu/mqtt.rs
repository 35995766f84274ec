//! The board as a client of Mosquitto. crates/mqtt's own tests have the rules.

use barelcd_sim::Lan;
use barelcd_tests::{Boot, Guest, Mosquitto, repository};

use crate::support::{mypishop, rows};

const STATUS: &str = "barelcd/hall/status";
const NEXT: u8 = 4;

/// A network on which 10.0.2.100 is `broker`.
pub fn lan_with_broker(broker: &Mosquitto) -> Lan {
    // QEMU splits the command as a shell would, and its options at single commas.
    let relay = repository().join("scripts/lib/relay.sh");
    let relay = (relay.to_str().unwrap().replace('\'', r"'\''")).replace(',', ",,");
    let forward = format!("guestfwd=tcp:10.0.2.100:1883-cmd:'{relay}' {}", broker.port);
    Lan::default().option(&forward)
}

fn boot(broker: &Mosquitto, password: &str) -> Guest {
    let settings = format!(
        "lcd.wiring=mypishop lcd.net=dhcp lcd.token=none lcd.name=hall lcd.mqtt=10.0.2.100 \
         lcd.user={} lcd.password={password}",
        Mosquitto::USER
    );
    let lan = lan_with_broker(broker);
    Boot::new(&settings, mypishop()).lan(lan).buttons().start()
}

#[track_caller]
fn shows(board: &mut Guest, wanted: [&str; 2]) {
    board.wait_for_screen(&format!("{wanted:?}"), |screen| rows(screen)[..2] == wanted);
}

fn hold(board: &mut Guest, level: &str) {
    board.set_input(NEXT, level == "up");
    board.wait_for("the button", |board| {
        board.run("buttons")[0].contains(level).then_some(())
    });
}

#[test]
fn the_pins_follow_the_broker_over_a_restart_of_each() {
    let Some(mut broker) = Mosquitto::start() else {
        return;
    };
    let mut home = broker.subscribe("#");
    home.retain("barelcd/hall/row/1", "21°C");
    home.retain("barelcd/all/text", "--right a\nunder the row");
    home.retain("barelcd/hall/notify", "Stale");
    home.retain("barelcd/all/command", "notify --for 900 Stale");
    home.retain("barelcd/hall/page/big", &"x".repeat(20_000));
    let mut board = boot(&broker, Mosquitto::PASSWORD);
    let restored = ["--right a", "21°C"];
    shows(&mut board, restored);
    board.wait_for_log("mqtt: online at 10.0.2.100:1883");
    home.expect(STATUS, "online");
    home.expect("homeassistant/device/barelcd-hall/config", "Button pause");
    home.expect("barelcd/hall/screen", "\n21°C ");
    let skipped = "1, the last on page/big: 20000 bytes are too many; the most is 2048";
    assert_eq!(board.status("mqtt skipped"), skipped);

    home.publish("barelcd/all/command", "reboot\nrow 0 Still up");
    shows(&mut board, ["Still up", "21°C"]);
    home.expect("barelcd/hall/error", "reboot is not allowed");
    for level in ["up", "down"] {
        hold(&mut board, level);
    }
    home.expect("barelcd/hall/button/next", "press");
    for number in 0..=2000 {
        home.publish("barelcd/hall/text", &format!("Flood {number}"));
    }
    shows(&mut board, ["Flood 2000", ""]);

    broker.stop();
    board.wait_for_log("mqtt: retrying 10.0.2.100:1883: the connection was closed");
    assert_eq!(rows(&board.show("msg No broker"))[0], "No broker");
    broker.resume();
    shows(&mut board, restored);
    board.wait_for_log("mqtt: online");
    let mut home = broker.subscribe("#");
    home.expect(STATUS, "online");
    let output = String::from_utf8(board.take_history().output()).unwrap();
    assert!(output.contains("password=***") && !output.contains(Mosquitto::PASSWORD));

    drop(board);
    home.expect(STATUS, "offline");
    broker.subscribe(STATUS).expect(STATUS, "offline");
    let mut board = boot(&broker, Mosquitto::PASSWORD);
    shows(&mut board, restored);
    home.expect(STATUS, "online");
    home.publish("barelcd/all/notify", "Fresh");
    shows(&mut board, ["Fresh", ""]);
    let settled = board.take_history().settled_screens(0);
    assert!(
        !settled
            .iter()
            .any(|timed| rows(&timed.screen)[0] == "Stale")
    );
}

#[test]
fn a_refused_password_is_named_and_the_panel_goes_on() {
    let Some(broker) = Mosquitto::start() else {
        return;
    };
    let mut board = boot(&broker, "wrong");
    board.wait_for_log("mqtt: retrying");
    let cause = "retrying 10.0.2.100:1883: it refuses the user or the password";
    assert_eq!(board.status("mqtt"), cause);
    assert_eq!(rows(&board.show("msg Alive"))[0], "Alive");
}
