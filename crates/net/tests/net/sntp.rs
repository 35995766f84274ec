//! The SNTP client.

use barelcd_sim::Circuit;
use barelcd_test_kit::net::lan::{BOARD, address, datagram_from, udp_frame};
use barelcd_test_kit::net::ntp::next_request;
use barelcd_test_kit::net::rig::{MS, NetworkRig, SECOND};
use barelcd_test_kit::net::router::ROUTER;

/// 2027-01-01T00:00:00Z.
const NTP_2027: u64 = 4_007_750_400 << 32;
const UNIX_2027: u128 = 1_798_761_600;

fn boot(settings: &str, dhcp_options: &[u8]) -> NetworkRig {
    let settings = format!("lcd.net=dhcp lcd.token=none lcd.text=. lcd.heal=off {settings}");
    let mut rig = NetworkRig::boot(&settings, Circuit::default());
    rig.lan.router.options = dhcp_options.into();
    [ROUTER, 7, 8]
        .into_iter()
        .for_each(|host| rig.lan.add_host(host));
    rig
}

fn unix_millis(rig: &mut NetworkRig) -> Option<u128> {
    rig.type_line("ping");
    rig.app.unix_time().map(|time| time.as_millis())
}

#[test]
fn the_server_is_the_setting_or_dhcps_or_the_gateway() {
    let dhcp = [42, 8, 192, 168, 1, 7, 192, 168, 1, 8];
    for (settings, options, hosts) in [
        ("", &[][..], [ROUTER, ROUTER]),
        ("", &dhcp, [7, 8]),
        ("lcd.ntp=192.168.1.8", &dhcp, [8, 8]),
    ] {
        let rig = &mut boot(settings, options);
        assert_eq!(
            hosts.map(|_| next_request(rig, 30).unwrap().server),
            hosts.map(address)
        );
    }
    assert!(next_request(&mut boot("lcd.ntp=off", &dhcp), 100).is_none());
    let mut rig = boot("lcd.net=192.168.1.50/24", &[]);
    assert!(next_request(&mut rig, 100).is_none());
    assert!(rig.status("ntp").ends_with("no gateway; set lcd.ntp"));
}

#[test]
fn the_time_includes_half_of_the_network_delay_and_is_right_after_2036() {
    // The second is 2040-01-01T00:00:00Z, in NTP's second era.
    for (ntp, unix) in [(NTP_2027, UNIX_2027), (123_010_304 << 32, 2_208_988_800)] {
        let rig = &mut boot("", &[]);
        let request = next_request(rig, 2).unwrap();
        assert_eq!((request.message.len(), request.message[0]), (48, 0x23));
        // The server takes 500 ms, and the network 200 ms each way.
        rig.run(900 * MS);
        request.answer(rig, ROUTER, &request.reply(ntp, ntp + (1 << 31)));
        let error = unix_millis(rig).unwrap() - unix * 1000;
        assert!((700..725).contains(&error), "{error}");
        assert_eq!(rig.status("ntp"), "synchronised with 192.168.1.1");
        let next = next_request(rig, 2000).unwrap();
        assert_eq!((next.sent_at - request.sent_at) / SECOND, 1024);
    }
}

#[test]
fn a_reply_that_does_not_answer_the_request_is_ignored() {
    let rig = &mut boot("", &[]);
    let request = next_request(rig, 2).unwrap();
    let valid = request.reply(NTP_2027, NTP_2027);
    request.answer(rig, 7, &valid);
    request.answer(rig, ROUTER, &valid[..47]);
    // The mode, and the origin timestamp.
    for at in [0, 24, 31] {
        let mut reply = valid.clone();
        reply[at] ^= 1;
        request.answer(rig, ROUTER, &reply);
    }
    assert_eq!(unix_millis(rig), None);
    request.answer(rig, ROUTER, &valid);
    request.answer(rig, ROUTER, &request.reply(1 << 32, 1 << 32));
    assert_eq!(unix_millis(rig).unwrap() / 1000, UNIX_2027);
}

#[test]
fn an_unsynchronised_server_does_not_set_the_clock() {
    for (at, bytes) in [(0, &[0xE4][..]), (1, &[0]), (1, &[16]), (40, &[0; 8])] {
        let rig = &mut boot("", &[]);
        let request = next_request(rig, 2).unwrap();
        let mut reply = request.reply(NTP_2027, NTP_2027);
        reply[at..][..bytes.len()].copy_from_slice(bytes);
        request.answer(rig, ROUTER, &reply);
        assert_eq!(unix_millis(rig), None);
        assert_eq!(
            rig.status("ntp"),
            "retrying: 192.168.1.1 does not know the time"
        );
    }
}

#[test]
fn a_kiss_of_death_stops_or_slows_the_requests() {
    for (code, seconds) in [(b"DENY", None), (b"RSTR", None), (b"RATE", Some(1024))] {
        let rig = &mut boot("", &[]);
        let request = next_request(rig, 2).unwrap();
        let mut reply = request.reply(NTP_2027, NTP_2027);
        reply[1] = 0;
        reply[12..16].copy_from_slice(code);
        request.answer(rig, ROUTER, &reply);
        let next = next_request(rig, 3000);
        assert_eq!(
            next.map(|next| (next.sent_at - request.sent_at) / SECOND),
            seconds
        );
        assert_eq!(unix_millis(rig), None);
    }
}

#[test]
fn retries_back_off_and_the_failure_is_logged_once() {
    let rig = &mut boot("", &[]);
    let times = [(); 9].map(|()| next_request(rig, 2000).unwrap().sent_at);
    let gaps: Vec<_> = times
        .windows(2)
        .map(|pair| (pair[1] - pair[0] + MS) / SECOND - 4)
        .collect();
    assert_eq!(gaps, [16, 32, 64, 128, 256, 512, 1024, 1024]);
    assert_eq!(
        rig.take_log()
            .matches("ntp: retrying: 192.168.1.1 does not answer")
            .count(),
        1
    );
}

#[test]
fn a_server_that_is_given_by_name_is_resolved_first() {
    let rig = &mut boot("lcd.ntp=time.lan", &[]);
    let query = rig.next_frame(2 * SECOND, |frame| {
        let port = u16::from_be_bytes([frame[34], frame[35]]);
        Some(port).zip(datagram_from(port, frame).filter(|datagram| datagram.to.1 == 53))
    });
    let (port, query) = query.unwrap();
    // The query, as a response with one A record.
    let mut reply = query.payload;
    (reply[2], reply[7]) = (0x81, 1);
    reply.extend([0xC0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, 192, 168, 1, 7]);
    rig.lan
        .inject(udp_frame((ROUTER, 53), (address(BOARD), port), &reply));
    assert_eq!(next_request(rig, 1).unwrap().server, address(7));
}
