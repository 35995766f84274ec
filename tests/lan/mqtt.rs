//! MQTT, against Mosquitto and its command-line clients.

use crate::network::*;

fn publish(options: &str, topic: &str, payload: &str) {
    shell(&format!(
        "mosquitto_pub -h {BROKER} {options} -t {topic} -m '{payload}'"
    ));
}

fn two_boards_with_one_name_are_reported(network: &mut Network) {
    network.dnsmasq(POOL);
    network.mosquitto();
    let settings = format!("lcd.net=dhcp lcd.token=none lcd.mqtt={BROKER}");
    let (mut first, _) = network.boot_online(&settings);
    first.wait_for_log("mqtt: online");
    assert!(!first.status("mqtt").contains("another"));
    let (_second, _) = network.boot_online(&settings);
    let warning = "another display is also named barelcd";
    wait_for_status(&mut first, "mqtt", warning);
    assert!(
        first
            .take_logs()
            .iter()
            .any(|line| line.text.contains(warning))
    );
}

fn followed_topics_and_the_value_and_alert_topics_reach_the_pins(network: &mut Network) {
    network.mosquitto();
    publish(
        "-r",
        "tele/attic/SENSOR",
        r#"{"AM2301": {"Temperature": 21.299999999999997}}"#,
    );
    let (mut board, _) =
        network.boot_online(&format!("{FIXED} lcd.token={TOKEN} lcd.mqtt={BROKER}"));
    board.wait_for_log("mqtt: online");
    board.run("clear");
    board.run("row --live 0 {attic:.1} {door} {fan}");
    board.run("follow attic tele/attic/SENSOR AM2301.Temperature");
    board.run("follow door home/door");
    wait_for_text(&mut board, "21.3 -- --");

    publish("-r", "home/door", "{open}");
    publish("", "barelcd/barelcd/value/fan", "on");
    wait_for_text(&mut board, "21.3 {open} on");

    board.run("unfollow door");
    wait_until("the broker to see the UNSUBSCRIBE", || {
        log_of("mosquitto").contains("Received UNSUBSCRIBE")
    });
    publish("", "home/door", "shut");
    publish(
        "",
        "tele/attic/SENSOR",
        r#"{"AM2301": {"Temperature": -4}}"#,
    );
    let screen = wait_for_panel(&mut board, "the new temperature", |screen| {
        text(screen).starts_with("-4.0 ")
    });
    assert!(!text(&screen).contains("shut"));

    publish("", "barelcd/barelcd/alert", "Somebody is at the front door");
    wait_for_text(&mut board, "Somebody is at|the front door");
}

crate::lan_test! {
    two_boards_with_one_name_are_reported,
    followed_topics_and_the_value_and_alert_topics_reach_the_pins,
}
