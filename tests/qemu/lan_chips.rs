//! The image against the models of the Pi 3's two LAN chips, which QEMU attaches by usb-redir.

use barelcd_sim::{Circuit, Lan};
use barelcd_tests::{Boot, Guest, curl};
use barelcd_usb_sim::redirect::{Redirected, State};
use barelcd_usb_sim::{Cable, Device, Lan7800, Lan9514, Speed};

use crate::support::rows;

/// The address that QEMU's boot firmware gives the board.
const MAC: &str = "52:54:00:12:34:56";

#[derive(Clone, Copy)]
enum Chip {
    Lan9514,
    Lan7800,
}

#[derive(Clone, Copy)]
enum Attachment {
    RootPort,
    BehindTwoHubs,
}

struct LanTest {
    board: Guest,
    chip: Redirected,
    cable: Cable,
    name: &'static str,
}

/// Boots with the demos on. `prepare` may break something first.
fn run(
    chip: Chip,
    place: Attachment,
    prepare: impl FnOnce(&Redirected, &Cable),
    test: impl FnOnce(&mut LanTest),
) {
    let boot = Boot::new("lcd.net=dhcp lcd.token=none", Circuit::default());
    let Some(boot) = boot.needing("usb-redir") else {
        return;
    };
    let (cable, folder) = (Cable::default(), tempfile::tempdir_in("/tmp").unwrap());
    let speed = match place {
        Attachment::RootPort => Speed::High,
        Attachment::BehindTwoHubs => Speed::Full,
    };
    let (device, name) = match chip {
        Chip::Lan9514 => (Device::new(speed, Lan9514::new(&cable)), "LAN9514"),
        Chip::Lan7800 => (Device::new(speed, Lan7800::new(&cable)), "LAN7800"),
    };
    let chip = Redirected::start(device, cable.clone(), folder.path()).unwrap();
    prepare(&chip, &cable);
    let board = boot
        .lan(Lan::default().without_adapter())
        .qemu_args(&chip.qemu_args)
        .start();
    let mut lan_test = LanTest {
        board,
        chip,
        cable,
        name,
    };
    test(&mut lan_test);
    drop(lan_test.board);
    lan_test.chip.finish();
}

impl LanTest {
    /// Waits for a lease, and has a request draw `text`. Then the demos start again.
    #[track_caller]
    fn expect_service(&mut self, text: &str) {
        let board = &mut self.board;
        board.wait_for_log(&format!("usb link: up, through the {}", self.name));
        board.wait_for_log("network: up at http://10.0.2.15/");
        assert_eq!(board.status("network"), "up");
        assert_eq!(board.status("network MAC"), MAC);

        // Whole frames go in for the header, and come out for the page.
        let (server, filler) = (board.forwarded(80), format!("X-Filler: {:01500}", 0));
        let options = ["-H", &filler, "--data-urlencode", &format!("text={text}")];
        assert_eq!(curl(server, "/", &options).0, 303);
        assert_eq!(rows(&board.screen()), [text, ""]);
        let (status, page) = curl(server, "/", &[]);
        assert!(status == 200 && page.len() > 1500 && page.contains(text));
        board.run("demo bars");
    }

    /// Waits for `line`, checks the word in `status`, and sees that the demos go on.
    #[track_caller]
    fn expect_failure(&mut self, line: &str, word: &str) {
        let board = &mut self.board;
        board.wait_for_log(line);
        for _ in 0..2 {
            let before = board.screen();
            board.wait_for_screen("the demo to move", |screen| *screen != before);
        }
        assert_eq!(board.status("network"), word);
        assert_eq!(board.status("network address"), "none");
    }
}

fn serves(chip: Chip, place: Attachment) {
    run(chip, place, |_, _| (), |it| it.expect_service("By cable"));
}

#[test]
fn a_lan7800_behind_two_hubs_takes_a_lease_and_a_request() {
    serves(Chip::Lan7800, Attachment::BehindTwoHubs);
}

#[test]
#[ignore = "slow: boots three times, in real time"]
fn slow_each_other_chip_and_place_takes_a_lease_and_a_request() {
    serves(Chip::Lan7800, Attachment::RootPort);
    serves(Chip::Lan9514, Attachment::RootPort);
    serves(Chip::Lan9514, Attachment::BehindTwoHubs);
}

#[test]
#[ignore = "slow: waits for timeouts, in real time"]
fn slow_a_chip_that_is_missing_or_unplugged_is_named_and_found_again() {
    let empty_port = "usb root port: nothing is connected; trying again";
    let empty_hubs = "usb search: found no LAN9514, LAN7800 or CDC-ECM adapter; trying again";
    for (chip, place, missing) in [
        (Chip::Lan9514, Attachment::RootPort, empty_port),
        (Chip::Lan7800, Attachment::BehindTwoHubs, empty_hubs),
    ] {
        let unplug = |chip: &Redirected, _: &Cable| chip.set_state(State::Unplugged);
        run(chip, place, unplug, |lan_test| {
            lan_test.expect_failure(missing, "no-adapter");
            lan_test.chip.set_state(State::Sound);
            lan_test.expect_service("Plugged in");

            lan_test.chip.set_state(State::Unplugged);
            // Whichever asks first: the receiver, or the check of the link.
            let line = lan_test.board.wait_for_log("usb ").text;
            assert!(line.ends_with("does not answer; trying again"), "{line}");
            lan_test.expect_failure(missing, "no-adapter");
            lan_test.chip.set_state(State::Sound);
            lan_test.expect_service("Plugged in again");
        });
    }
}

#[test]
#[ignore = "slow: waits for timeouts, in real time"]
fn slow_a_chip_that_hangs_or_falls_silent_is_named_and_reset() {
    for (chip, place) in [
        (Chip::Lan7800, Attachment::RootPort),
        (Chip::Lan9514, Attachment::BehindTwoHubs),
    ] {
        run(
            chip,
            place,
            |_, _| (),
            |lan_test| {
                lan_test.expect_service("Sound");
                lan_test.chip.set_state(State::Frozen);
                lan_test.expect_failure("usb link: timed out; trying again", "hung");
                lan_test.expect_failure("usb chip set-up: timed out; trying again", "hung");
                lan_test.chip.set_state(State::Sound);
                lan_test.expect_service("Thawed");

                lan_test.chip.set_state(State::Silent);
                let line = "usb enumeration: the device does not answer; trying again";
                lan_test.expect_failure(line, "unplugged");
                lan_test.chip.set_state(State::Sound);
                lan_test.expect_service("Answering");
            },
        );
    }
}

#[test]
#[ignore = "slow: waits for timeouts, in real time"]
fn slow_a_missing_cable_is_named_and_waited_for() {
    for (chip, place) in [
        (Chip::Lan9514, Attachment::RootPort),
        (Chip::Lan7800, Attachment::BehindTwoHubs),
    ] {
        let pull = |_: &Redirected, cable: &Cable| cable.wire().is_plugged = false;
        run(chip, place, pull, |lan_test| {
            let line = format!(
                "usb link: the {} has no link; check the cable",
                lan_test.name
            );
            for text in ["Cable in", "Cable in again"] {
                lan_test.cable.wire().is_plugged = false;
                lan_test.expect_failure(&line, "no-cable");
                lan_test.cable.wire().is_plugged = true;
                lan_test.expect_service(text);
            }
        });
    }
}
