//! SNTP, against chrony.

use barelcd_tests::{Guest, SECOND};

use crate::network::*;
use crate::sniffer::Sniffer;

const SERVER_MODE: u8 = 4;

/// Starts chronyd on one address of the bridge. `-x` leaves the host's clock alone.
fn chrony(network: &mut Network, address: &str, directives: &str) {
    let configuration = file(
        "chrony.conf",
        &format!(
            "allow all\nbindaddress {address}\ncmdport 0\npidfile /run/chronyd.pid\nbindcmdaddress /run/chrony/command.sock\n{directives}\n"
        ),
    );
    shell("mkdir -p -m 700 /run/chrony; rm -f /run/chronyd.pid");
    network.start(
        "chrony",
        &format!("chronyd -d -x -4 -u root -f {configuration}"),
        "Disabled control of system clock",
    );
    wait_until("chronyd to listen", || {
        shell("ss -lun").contains(&format!("{address}:123"))
    });
}

/// The board's clock runs on QEMU's virtual time, so it is only compared to the minute.
fn assert_shows_the_hosts_time(board: &mut Guest, zone: &str) {
    board.run("clear");
    board.run("row --live 0 {time:%Y-%m-%d %H:%M}");
    let screen = wait_for_panel(board, "a date", |screen| {
        text(screen).starts_with('2') && text(screen).len() == 16
    });
    let minutes = shell(&format!(
        "for ago in 0 60 120; do TZ='{zone}' date -d \"$ago seconds ago\" '+%F %R'; done"
    ));
    assert!(
        minutes.contains(&text(&screen)),
        "{:?} is not among {minutes}",
        text(&screen)
    );
}

fn the_time_comes_from_dhcps_time_server(network: &mut Network) {
    chrony(network, BROKER, "local stratum 8");
    network.dnsmasq(&format!("{POOL} --dhcp-option=option:ntp-server,{BROKER}"));
    let (mut board, _) = network.boot_online("lcd.net=dhcp lcd.token=none lcd.tz=Asia/Kolkata");
    assert_shows_the_hosts_time(&mut board, "IST-5:30");
    assert!(board.run("time").concat().contains(BROKER));
}

fn an_unsynchronised_gateway_is_not_believed_until_it_has_the_time(network: &mut Network) {
    chrony(network, ROUTER, "");
    let sniffer = Sniffer::start(network);
    let (mut board, _) = network.boot_online(&format!("{FIXED} lcd.token=none"));
    wait_until("a reply from chronyd", || {
        sniffer
            .udp_from(123)
            .iter()
            .any(|packet| packet[0] & 7 == SERVER_MODE)
    });
    board.run("clear");
    board.run("row --live 0 {time}");
    board.run_until(board.now() + SECOND);
    assert_eq!(text(&board.panel().screen()), "--:--");

    chrony(network, ROUTER, "local stratum 8");
    assert_shows_the_hosts_time(&mut board, "UTC0");
}

fn a_named_server_is_looked_up_and_its_time_after_2036_is_right(network: &mut Network) {
    chrony(network, BROKER, "local stratum 8\nmanual");
    shell("TZ=UTC0 chronyc -h /run/chrony/command.sock settime 'Mar 1, 2040 12:30:00'");
    network.dnsmasq(&format!("{POOL} --host-record=clock.lan,{BROKER}"));
    let (mut board, _) = network.boot_online("lcd.net=dhcp lcd.token=none lcd.ntp=clock.lan");
    board.run("clear");
    board.run("row --live 0 {time:%Y-%m-%d %H}");
    wait_for_text(&mut board, "2040-03-01 12");
}

crate::lan_test! {
    the_time_comes_from_dhcps_time_server,
    an_unsynchronised_gateway_is_not_believed_until_it_has_the_time,
    a_named_server_is_looked_up_and_its_time_after_2036_is_right,
}
