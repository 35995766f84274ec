//! Where the address comes from, and what the user is told of it.

use barelcd_net::{Chip, Status};
use barelcd_sim::{Circuit, Geometry};

use barelcd_test_kit::net::lan::{BOARD, UP, address, arp_frame, datagram_from};
use barelcd_test_kit::net::rig::{LAPTOP, MS, NetworkRig, SECOND};

const ADDRESS_OVERLAY: [&str; 2] = ["192.168.1.50", "barelcd.local"];
const NO_CABLE: Status = Status::NoCable(Chip::Lan9514);

#[test]
fn dhcp_is_told_the_name_and_the_panel_shows_the_address() {
    let mut rig = NetworkRig::online("none", "lcd.name=Hall");
    assert_eq!(rig.lan.router.names, ["hall", "hall"]);
    assert_eq!(rig.rows(), ["192.168.1.50", "hall.local"]);
    let line = "# network: up at http://192.168.1.50/ and http://hall.local/, console on port 2323";
    assert!(rig.take_log().contains(line));
    assert_eq!(rig.status("network"), "up");
    assert_eq!(rig.status("network address"), "192.168.1.50/24");
    assert_eq!(rig.status("network MAC"), "02:00:00:00:00:32");
}

#[test]
fn the_address_stays_through_reads_and_errors_until_something_draws() {
    let settings = "lcd.net=dhcp lcd.token=none lcd.heal=off";
    let mut rig = NetworkRig::boot(settings, Circuit::default());
    rig.run(600 * SECOND);
    assert_eq!(rig.fetch("GET /", &[], "").status, 200);
    assert!(rig.type_line("print 9 0 x").contains("error: "));
    assert_eq!(rig.rows(), ADDRESS_OVERLAY);
    rig.type_line("msg mine");
    assert_eq!(rig.rows(), ["mine", ""]);
}

#[test]
fn a_panel_of_eight_cells_scrolls_the_whole_address() {
    let setup = Circuit {
        geometry: Geometry::new(8, 1).unwrap(),
        ..Circuit::default()
    };
    let mut rig = NetworkRig::boot("lcd.net=dhcp lcd.token=none lcd.size=8x1", setup);
    for part in ["192.168.", "168.1.50"] {
        assert!(rig.run_until(10 * SECOND, |rig| rig.rows() == [part]));
    }
}

#[test]
fn a_wrong_setting_is_shown_before_the_address() {
    let mut rig = NetworkRig::boot("lcd.net=dhcp lcd.token=none lcd.rom=x", Circuit::default());
    assert!(rig.run_until(3 * SECOND, |rig| rig.rows()[0] == "Wrong setting:"));
    assert!(rig.run_until(60 * SECOND, |rig| rig.rows() == ADDRESS_OVERLAY));
}

#[test]
fn without_a_dhcp_server_no_address_is_invented_and_discovery_continues() {
    let mut rig = NetworkRig::boot(
        "lcd.net=dhcp lcd.token=none lcd.heal=off",
        Circuit::default(),
    );
    rig.lan.router.is_on = false;
    rig.run(9 * SECOND);
    assert_eq!(rig.status("network"), "dhcp");
    rig.run(60 * SECOND);
    assert_eq!(rig.status("network"), "no-dhcp");
    assert_eq!(rig.status("network address"), "none");
    let log = rig.take_log();
    let line = "# dhcp: no server gave an address in 10 s; trying again";
    assert_eq!(log.matches(line).count(), 1);
    assert!(log.matches("# demo: ").count() > 2, "{log}");
    assert!((10..30).contains(&rig.lan.sent_by_board.len()));
    for (_, frame) in &rig.lan.sent_by_board {
        assert!(datagram_from(68, frame).unwrap().from.is_unspecified());
    }
    rig.lan.router.is_on = true;
    assert!(rig.run_until(5 * SECOND, |rig| rig.rows() == ADDRESS_OVERLAY));
}

#[test]
fn a_lease_is_renewed_unnoticed_and_given_up_when_it_ends() {
    let mut rig = NetworkRig::boot("lcd.net=dhcp lcd.token=none lcd.text=.", Circuit::default());
    rig.lan.router.lease_seconds = 20;
    rig.run(SECOND);
    let console = rig.open(LAPTOP, 2323, "");
    rig.run(100 * SECOND);
    assert_eq!(rig.ask(console, "ping").unwrap(), ["pong"]);
    assert_eq!(rig.take_log().matches("network: up").count(), 1);

    rig.lan.router.is_on = false;
    rig.run(21 * SECOND);
    assert!(rig.take_log().contains("# dhcp: the lease has ended"));
    assert_eq!(rig.rows(), [".", ""]);
    rig.lan.sent_by_board.clear();
    rig.open(LAPTOP + 1, 80, "");
    rig.run(10 * SECOND);
    for (_, frame) in &rig.lan.sent_by_board {
        assert!(datagram_from(68, frame).unwrap().from.is_unspecified());
    }
}

#[test]
fn a_static_address_sends_no_dhcp() {
    let mut rig = NetworkRig::online("none", "lcd.net=192.168.1.50/24,192.168.1.1");
    assert_eq!(rig.fetch("GET /api/status", &[], "").status, 200);
    assert_eq!(rig.rows(), ADDRESS_OVERLAY);
    assert!(rig.lan.router.names.is_empty());
}

#[test]
fn a_cable_that_returns_shows_the_address_only_if_it_changed() {
    let mut rig = NetworkRig::online("none", "");
    rig.type_line("msg In service");
    for (host, shown) in [(BOARD, "In service"), (51, "192.168.1.51")] {
        rig.set_link(NO_CABLE);
        rig.run(SECOND);
        assert!(rig.take_log().contains("has no link; check the cable"));
        assert_eq!(rig.status("network"), "no-cable");
        assert_eq!(rig.status("network address"), "none");
        rig.lan.router.offers = address(host);
        rig.set_link(UP);
        rig.run(SECOND);
        assert_eq!(rig.rows()[0], shown);
        let response = rig.fetch("GET /", &["Host: barelcd.local"], "");
        assert_eq!(response.status, 200);
    }
}

#[test]
fn another_device_with_the_address_is_named() {
    let mut rig = NetworkRig::online("none", "");
    rig.lan
        .inject(arp_frame(7, true, address(BOARD), address(BOARD)));
    rig.run(10 * MS);
    let line = "# network: the device 02:00:00:00:00:07 also uses 192.168.1.50";
    assert!(rig.take_log().contains(line));
    assert_eq!(rig.status("network"), "conflict");
}

#[test]
fn an_idle_board_wakes_once_a_second() {
    let mut rig = NetworkRig::online("none", "");
    rig.open(LAPTOP, 2323, "ping\n");
    // By then the address has left the panel.
    rig.run(30 * SECOND);
    let before = rig.polls;
    rig.run(100 * SECOND);
    assert!(rig.polls - before < 130, "{}", rig.polls - before);
}

#[test]
fn live_text_shows_the_current_address() {
    let mut rig = NetworkRig::online("none", "");
    rig.type_line("row --live 1 {ip}");
    assert_eq!(rig.rows()[1], "192.168.1.50");
    rig.set_link(NO_CABLE);
    rig.run(100 * MS);
    assert_eq!(rig.rows()[1], "--");
}
