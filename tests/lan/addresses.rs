//! DHCP and address conflicts, against dnsmasq, udhcpd, arping and Linux.

use barelcd_sim::Circuit;
use barelcd_tests::SECOND;

use crate::network::*;
use crate::sniffer::Sniffer;

const SECOND_MAC: &str = "02:00:00:00:77:02";

fn dhcp_messages_are_padded_and_the_first_of_two_routers_is_used(network: &mut Network) {
    network.dnsmasq(&format!("{POOL} --dhcp-option=3,{ROUTER},192.168.77.253"));
    let sniffer = Sniffer::start(network);
    let remote = network.host_behind_router(1500);
    let (mut board, address) = network.boot_online("lcd.net=dhcp lcd.token=none");

    let lengths = || Vec::from_iter(sniffer.udp_from(68).iter().map(Vec::len));
    wait_until("a DISCOVER and a REQUEST", || lengths().len() >= 2);
    assert!(
        lengths().iter().all(|&length| length >= 300),
        "{:?}",
        lengths()
    );
    let reply = shell(&format!(
        "{remote} {}",
        curl(&format!("-d text=Routed http://{address}/"))
    ));
    assert!(reply.ends_with(" 303"), "{reply}");
    wait_for_text(&mut board, "Routed");
}

fn a_nak_from_a_server_that_made_no_offer_is_ignored(network: &mut Network) {
    network.dnsmasq("--dhcp-range=192.168.77.0,static");
    shell("ip address add 192.168.77.3/24 dev second noprefixroute");
    let leases = file("udhcpd.leases", "");
    let configuration = file(
        "udhcpd.conf",
        &format!(
            "interface second\nstart 192.168.77.200\nend 192.168.77.209\nlease_file {leases}\noption subnet 255.255.255.0\n"
        ),
    );
    network.start(
        "udhcpd",
        &format!("busybox udhcpd -f -a 100 {configuration}"),
        "started",
    );

    let (mut board, address) = network.boot_online("lcd.net=dhcp lcd.token=none");
    assert!((200..=209).contains(&address.octets()[3]), "{address}");
    board.run_until(board.now() + 3 * SECOND);
    assert_eq!(board.status("network"), "up");
    let naks = log_of("dnsmasq").matches("DHCPNAK").count();
    assert!((1..=3).contains(&naks), "{naks} NAKs");
}

fn a_server_that_takes_5_s_to_answer_gives_a_lease(network: &mut Network) {
    network.dnsmasq(&format!("{POOL} --dhcp-reply-delay=5"));
    let (_board, address) = network.boot_online("lcd.net=dhcp lcd.token=none");
    assert!(log_of("dnsmasq").contains(&format!("DHCPACK(br0) {address} ")));
}

fn a_lease_that_is_in_use_is_declined_and_probes_are_answered(network: &mut Network) {
    const TAKEN: &str = "192.168.77.60";
    network.dnsmasq(&format!("{POOL} --dhcp-host={},{TAKEN}", board_mac(0)));
    shell(&format!(
        "ip address add {TAKEN}/24 dev second noprefixroute"
    ));
    let mut board = network.boot("lcd.net=dhcp lcd.token=none", Circuit::default());
    board.wait_for_log(&format!(
        "network: the device {SECOND_MAC} also uses {TAKEN}"
    ));
    let address = wait_for_address(&mut board).to_string();
    assert_ne!(address, TAKEN);
    assert!(log_of("dnsmasq").contains(&format!("DHCPDECLINE(br0) {TAKEN} ")));

    // With -D, arping fails if the address is taken.
    let probe = try_shell(&format!("arping -D -c 20 -I br0 {address}"));
    let printed = String::from_utf8_lossy(&probe.stdout).to_lowercase();
    assert!(
        !probe.status.success() && printed.contains(&board_mac(0)),
        "{probe:?}"
    );
}

fn a_fixed_address_that_is_in_use_is_reported_and_taken_once_it_is_free(network: &mut Network) {
    shell(&format!(
        "ip address add {FIXED_ADDRESS}/24 dev second noprefixroute"
    ));
    let mut board = network.boot(&format!("{FIXED} lcd.token=none"), Circuit::default());
    board.wait_for_log(&format!(
        "network: the device {SECOND_MAC} also uses {FIXED_ADDRESS}"
    ));
    assert_eq!(board.status("network"), "conflict");
    shell("ip address flush dev second");
    assert_eq!(wait_for_address(&mut board).to_string(), FIXED_ADDRESS);
}

crate::lan_test! {
    dhcp_messages_are_padded_and_the_first_of_two_routers_is_used,
    a_nak_from_a_server_that_made_no_offer_is_ignored,
    a_server_that_takes_5_s_to_answer_gives_a_lease,
    a_lease_that_is_in_use_is_declined_and_probes_are_answered,
    a_fixed_address_that_is_in_use_is_reported_and_taken_once_it_is_free,
}
