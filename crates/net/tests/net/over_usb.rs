//! The network stack over the real USB driver and its strict models.

use barelcd_net::Chip;
use barelcd_sim::Circuit;
use barelcd_test_kit::net::rig::{MS, NetworkRig};
use barelcd_test_kit::net::workloads::{BusyPanel, http_wait_beside_busy_consoles};

#[test]
fn frames_are_drained_and_http_is_served_while_a_pcf8574_is_painted() {
    let mut board = BusyPanel::start(Chip::Lan9514);
    let (frames, wait) = (board.frames_per_second(), board.http_wait_among_multicast());
    println!("{frames} frames a second; HTTP in {} ms", wait / MS);
    assert!(frames >= 800 && wait < 100 * MS);
    board.rig.send_line("msg Done");
    assert!(
        board
            .rig
            .run_until(100 * MS, |rig| rig.rows() == ["Done", ""])
    );
}

#[test]
fn eight_busy_consoles_are_all_served_and_do_not_delay_http() {
    let rig = &mut NetworkRig::online_over_usb(Chip::Lan7800, "", Circuit::default());
    let (wait, replies) = http_wait_beside_busy_consoles(rig);
    println!("HTTP in {} ms; replies {replies:?}", wait / MS);
    let (min, max) = (replies.iter().min().unwrap(), replies.iter().max().unwrap());
    assert!(wait < 100 * MS && *min > 10 && 3 * min >= 2 * max);
}
