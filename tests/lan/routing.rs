//! Clients behind a router.

use barelcd_tests::SECOND;

use crate::network::*;
use crate::sniffer::Sniffer;

fn a_broker_that_is_off_delays_no_other_traffic_and_is_looked_up_again(network: &mut Network) {
    let options =
        |broker| format!("{POOL} --dhcp-option=3,{ROUTER} --host-record=broker.lan,{broker}");
    network.dnsmasq(&options("192.168.77.9"));
    network.mosquitto();
    let sniffer = Sniffer::start(network);
    let remote = network.host_behind_router(1500);
    let (mut board, address) =
        network.boot_online("lcd.net=dhcp lcd.token=none lcd.mqtt=broker.lan");
    wait_until("ARP requests for the broker", || {
        sniffer.arp_requests_for([192, 168, 77, 9]) >= 2
    });

    // The board must ask for the router's MAC address while it also asks for the broker's.
    board.run("sync");
    let start = board.now();
    shell(&format!(
        "{remote} {}",
        curl(&format!("-d text=Routed http://{address}/"))
    ));
    wait_for_text(&mut board, "Routed");
    assert!(
        board.now() - start < 5 * SECOND,
        "{} ns",
        board.now() - start
    );

    network.dnsmasq(&options(BROKER));
    board.wait_for_log("mqtt: online");
}

fn the_page_loads_over_a_path_with_a_small_mtu(network: &mut Network) {
    let remote = network.host_behind_router(1420);
    let (_board, address) = network.boot_online(&format!("{FIXED} lcd.token=none"));
    for mtu in [1420, 1280, 576] {
        shell(&format!("ip link set near mtu {mtu}"));
        let page = shell(&format!("{remote} {}", curl(&format!("http://{address}/"))));
        assert!(
            page.len() > 3000 && page.contains("</html>") && page.ends_with(" 200"),
            "{mtu}: {page}"
        );
    }
}

crate::lan_test! {
    a_broker_that_is_off_delays_no_other_traffic_and_is_looked_up_again,
    the_page_loads_over_a_path_with_a_small_mtu,
}
