//! Host names, against Avahi, nss-mdns, dnsmasq and nginx.

use crate::network::*;
use crate::sniffer::Sniffer;

fn a_brokers_mdns_name_is_found_in_any_case(network: &mut Network) {
    network.avahi("MyBroker");
    network.mosquitto();
    for name in ["MyBroker.local", "mybroker.LOCAL"] {
        let (mut board, _) =
            network.boot_online(&format!("{FIXED} lcd.token=none lcd.mqtt={name}"));
        board.wait_for_log("mqtt: online");
    }
}

fn a_brokers_short_name_gets_dhcps_search_domain(network: &mut Network) {
    network.dnsmasq(&format!("{POOL} --host-record=nas.lan,{BROKER}"));
    network.mosquitto();
    let (mut board, _) = network.boot_online("lcd.net=dhcp lcd.token=none lcd.mqtt=nas");
    board.wait_for_log("mqtt: online");
    assert!(log_of("dnsmasq").contains("query[A] nas.lan "));
}

fn avahi_and_lcdctl_find_both_boards_and_lcdctl_asks_only_for_ipv4(network: &mut Network) {
    network.dnsmasq(POOL);
    network.avahi("computer");
    let (mut hall, hall_address) = network.boot_online("lcd.net=dhcp lcd.token=none lcd.name=hall");
    let (_rack, rack_address) = network.boot_online("lcd.net=dhcp lcd.token=none lcd.name=rack");
    let boards = [("hall", hall_address), ("rack", rack_address)];

    wait_until("avahi-browse to list both boards", || {
        let list = shell("avahi-browse --all --terminate --resolve --parsable --no-db-lookup");
        let entry =
            |(name, address)| format!(";{name};_http._tcp;local;{name}.local;{address};80;");
        boards.into_iter().all(|board| list.contains(&entry(board)))
    });
    wait_until("lcdctl find to list both boards", || {
        let list = String::from_utf8(try_shell(&format!("{} find", lcdctl())).stdout).unwrap();
        let list = list.split_whitespace().collect::<Vec<_>>().join(" ");
        boards
            .iter()
            .all(|(name, address)| list.contains(&format!("{name}.local {address} ")))
    });

    // An unanswered query for an IPv6 address would hold the command up for 5 s.
    let sniffer = Sniffer::start(network);
    shell(&format!(
        "{} --timeout 60 --port tcp://hall.local msg By name",
        lcdctl()
    ));
    wait_for_text(&mut hall, "By name");
    let asks_for_ipv6 = |message: &Vec<u8>| {
        message[2] < 0x80 && message.windows(4).any(|field| field == b"\x00\x1C\x00\x01")
    };
    assert!(!sniffer.udp_from(5353).iter().any(asks_for_ipv6));
}

fn without_a_token_only_the_boards_own_names_are_served(network: &mut Network) {
    network.dnsmasq(POOL);
    let (_board, address) =
        network.boot_online("lcd.net=dhcp lcd.token=none lcd.hosts=barelcd.fritz.box");
    // dnsmasq has learnt this name from the board's DHCP request.
    assert!(shell(&curl("http://barelcd.lan/api/status")).ends_with(" 200"));
    for (host, status) in [
        ("barelcd.home.arpa", " 200"),
        ("barelcd.local.", " 200"),
        ("barelcd.fritz.box", " 200"),
        ("barelcd.example.org", " 403"),
    ] {
        let reply = shell(&curl(&format!(
            "-H 'Host: {host}' http://{address}/api/status"
        )));
        assert!(reply.ends_with(status), "{host}: {reply}");
    }
}

fn with_a_token_nginx_can_proxy_under_any_name(network: &mut Network) {
    network.dnsmasq(&format!("{POOL} --host-record=display.lan,{SERVER}"));
    let (mut board, address) = network.boot_online(&format!("lcd.net=dhcp lcd.token={TOKEN}"));
    let temporary_folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|kind| format!("{kind}_temp_path /run/{kind};"))
        .concat();
    let configuration = file("nginx.conf", &format!(
        "user root; daemon off; master_process off; pid /run/nginx.pid; error_log stderr notice; events {{}}
         http {{ access_log off; {temporary_folders} server {{ listen 80;
         location / {{ proxy_pass http://{address}; proxy_set_header Host $host; }} }} }}"));
    network.start(
        "nginx",
        &format!("nginx -e stderr -c {configuration}"),
        "getrlimit",
    );

    let post = |token| {
        let headers = format!("-H 'Authorization: Bearer {token}' -H 'Origin: http://display.lan'");
        shell(&curl(&format!(
            "{headers} -d text=Proxied http://display.lan/"
        )))
    };
    assert!(post("wrong").ends_with(" 401"));
    assert!(post(TOKEN).ends_with(" 303"));
    wait_for_text(&mut board, "Proxied");
}

crate::lan_test! {
    a_brokers_mdns_name_is_found_in_any_case,
    a_brokers_short_name_gets_dhcps_search_domain,
    avahi_and_lcdctl_find_both_boards_and_lcdctl_asks_only_for_ipv4,
    without_a_token_only_the_boards_own_names_are_served,
    with_a_token_nginx_can_proxy_under_any_name,
}
