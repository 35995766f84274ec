//! Rows, notices and pages, checked at the pins.

use barelcd_sim::Circuit;

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn ready() -> FirmwareRig {
    let mut rig = FirmwareRig::boot("lcd.buttons=4,17,27 lcd.heal=off", Circuit::default());
    rig.show(&["msg beneath"]);
    rig
}

/// The first row, once `millis` have passed.
fn top_after(rig: &mut FirmwareRig, millis: u64) -> String {
    rig.run(millis * MS);
    rig.hardware().sim.screen().text()[0].trim_end().into()
}

fn press(rig: &mut FirmwareRig, pin: u8) -> String {
    rig.hardware().grounded = 1 << pin;
    rig.run(50 * MS);
    rig.hardware().grounded = 0;
    top_after(rig, 50)
}

#[test]
fn a_row_leaves_no_tail_and_touches_neither_its_neighbour_nor_the_cursor() {
    let mut rig = ready();
    let shown = rig.show(&["row 1 CPU 100%", "row 1 CPU 9%", "write !"]);
    assert_eq!(shown, ["beneath!        ", "CPU 9%          "]);
    assert_eq!(
        rig.ask(r"row 0 0123456789\nabcdefg"),
        ["2 characters did not fit", "ok"]
    );
    assert_eq!(rig.show(&[]), ["0123456789 abcde", "CPU 9%          "]);
    assert_eq!(rig.show(&["row --right 1 9%"])[1], "              9%");
}

#[test]
fn the_same_row_notice_or_page_again_sends_nothing() {
    for line in [
        "row 0 Köln 5€",
        "row --scroll 0 Köln 5€ and more beside",
        "notify Köln 5€",
        "page a Köln 5€",
    ] {
        let mut rig = ready();
        rig.show(&[line]);
        rig.hardware().sim.record_transfers();
        rig.show(&[line]);
        assert_eq!(rig.hardware().sim.take_transfers().len(), 0, "{line}");
    }
}

#[test]
fn a_row_scrolls_only_if_it_must_and_pauses_at_each_start() {
    let mut rig = ready();
    rig.show(&["row --scroll 0 exactly sixteen!"]);
    assert_eq!(top_after(&mut rig, 3000), "exactly sixteen!");
    // A lap is 17 cells and a gap of 4: a second's pause, and then 20 steps of 100 ms.
    rig.show(&["row --speed 10 0 abcdefghijklmnopq"]);
    assert_eq!(top_after(&mut rig, 950), "abcdefghijklmnop");
    assert_eq!(top_after(&mut rig, 200), "cdefghijklmnopq");
    assert_eq!(top_after(&mut rig, 1900), "abcdefghijklmnop");
    assert_eq!(top_after(&mut rig, 900), "abcdefghijklmnop");
    assert_eq!(top_after(&mut rig, 100), "bcdefghijklmnopq");
    rig.show(&["row --scroll 0 short"]);
    assert_eq!(top_after(&mut rig, 3000), "short");
}

#[test]
fn a_marquee_that_is_sent_again_and_again_keeps_its_place() {
    for command in ["scroll 0", "row --scroll 0"] {
        let mut rig = ready();
        for _ in 0..4 {
            rig.show(&[&format!("{command} abcdefghijklmnopqrstuvwxyz")]);
            rig.run(750 * MS);
        }
        assert_eq!(top_after(&mut rig, 0), "hijklmnopqrstuvw", "{command}");
    }
}

#[test]
fn a_notice_ends_after_five_seconds_and_reveals_what_was_drawn_meanwhile() {
    let mut rig = ready();
    let shown = rig.show(&["cursor on", "notify Door\\nopen", "row 1 21°C"]);
    assert_eq!(shown, ["Door            ", "open            "]);
    assert_eq!(rig.hardware().sim.screen().cursor, None);
    assert_eq!(rig.ask("screen")[0], "|Door            |");
    assert_eq!(top_after(&mut rig, 4900), "Door");
    assert_eq!(top_after(&mut rig, 150), "beneath");
    assert_eq!(rig.show(&[])[1], "21°C            ");
    assert!(rig.hardware().sim.screen().cursor.is_some());
}

#[test]
fn a_long_notice_returns_after_a_short_one() {
    let mut rig = ready();
    rig.show(&[
        "notify --for 0.5 stale",
        "notify --for 60 alarm",
        "notify --for 1 post",
    ]);
    assert_eq!(top_after(&mut rig, 900), "post");
    assert_eq!(top_after(&mut rig, 200), "alarm");
    assert_eq!(rig.show(&["notify"])[0].trim_end(), "beneath");
}

#[test]
fn a_notice_has_its_own_glyph_slots_but_shares_the_users() {
    let mut rig = ready();
    rig.show(&["glyph 7 1 2 3 4 5 6 7 8", "msg бгджзий"]);
    let before = rig.hardware().sim.screen();
    assert_eq!(rig.ask(r"notify --for 1 лпфцчшщ\x07"), ["ok"]);
    rig.show(&["glyph 7 8 7 6 5 4 3 2 1"]);
    assert_eq!(
        rig.hardware().sim.screen().pixels(0, 7),
        [8, 7, 6, 5, 4, 3, 2, 1]
    );
    rig.run(1100 * MS);
    let after = rig.hardware().sim.screen();
    (0..16).for_each(|column| assert_eq!(after.pixels(0, column), before.pixels(0, column)));
}

#[test]
fn the_demos_go_on_behind_a_notice() {
    let mut rig = FirmwareRig::boot("lcd.demo=battery", Circuit::default());
    rig.show(&["notify --for 2 Hello"]);
    assert!(top_after(&mut rig, 2100).contains("Battery"));
}

#[test]
fn pages_rotate_however_often_one_is_refreshed() {
    let mut rig = ready();
    rig.show(&["page a --for 1 A0", "page b --for 2 B"]);
    let seen: Vec<_> = (1..=8)
        .map(|count| {
            rig.show(&[&format!("page a --for 1 A{count}")]);
            top_after(&mut rig, 450)
        })
        .collect();
    assert_eq!(seen, ["A1", "A2", "B", "B", "B", "B", "A7", "A8"]);
}

#[test]
fn a_page_that_is_not_refreshed_goes_away() {
    let mut rig = ready();
    rig.show(&["page cpu --expire 2 9%"]);
    rig.run(1500 * MS);
    rig.show(&["page cpu --expire 2 12%"]);
    assert_eq!(top_after(&mut rig, 1900), "12%");
    assert_eq!(top_after(&mut rig, 200), "beneath");
    assert_eq!(rig.ask("unpage cpu"), ["there was no page cpu", "ok"]);
}

#[test]
fn sixteen_pages_are_listed_and_removed_and_one_more_is_refused() {
    let mut rig = ready();
    (0..16).for_each(|page| _ = rig.show(&[&format!("page p{page} text {page}")]));
    assert!(rig.ask("page more x")[0].starts_with("error: there are 16 pages"));
    assert_eq!(rig.show(&["page p1 new", "unpage p0"])[0].trim_end(), "new");
    let list = rig.ask("pages");
    assert_eq!(
        list[..2],
        ["page p1: for 5.000 s, showing", "page p2: for 5.000 s"]
    );
    assert_eq!(list.len(), 16);
    assert_eq!(rig.show(&["unpage all"])[0].trim_end(), "beneath");
}

#[test]
fn what_is_drawn_among_pages_joins_the_rotation_until_it_is_cleared() {
    let mut rig = ready();
    rig.show(&["page a --for 1 A", "msg plain"]);
    assert_eq!(top_after(&mut rig, 4900), "plain");
    assert_eq!(top_after(&mut rig, 200), "A");
    assert_eq!(rig.show(&["msg again"])[0].trim_end(), "A");
    assert_eq!(top_after(&mut rig, 1000), "again");
    rig.show(&["clear"]);
    (0..8).for_each(|_| assert_eq!(top_after(&mut rig, 900), "A"));
    assert_eq!(rig.show(&["init"])[0].trim_end(), "");
}

#[test]
fn the_buttons_end_a_notice_step_through_the_pages_and_hold_one() {
    let (next, previous, pause) = (4, 17, 27);
    let mut rig = ready();
    rig.show(&["page a A", "page b B", "page c C", "notify ring"]);
    let seen = [next, next, previous, previous].map(|pin| press(&mut rig, pin));
    assert_eq!(seen, ["A", "B", "A", "C"]);
    press(&mut rig, pause);
    assert_eq!(top_after(&mut rig, 7000), "C");
    press(&mut rig, pause);
    assert_eq!(top_after(&mut rig, 5000), "A");
}

#[test]
fn a_level_off_the_scale_is_drawn_with_a_remark() {
    let mut rig = ready();
    assert_eq!(
        rig.ask("bar 0 0 16 104"),
        ["a level over 100 % is drawn as full", "ok"]
    );
    assert_eq!(
        rig.show(&["bar 1 0 16 68.75"]),
        ["████████████████", "███████████     "]
    );
    assert_eq!(
        rig.ask("bar 0 0 16 -0.1"),
        ["a level below 0 is drawn as empty", "ok"]
    );
    assert_eq!(rig.show(&["msg --centre hi"])[0], "       hi       ");
}

/// MQTT replays retained rows and pages in this order.
#[test]
fn empty_write_puts_hidden_rows_back_into_the_rotation() {
    let mut rig = ready();
    rig.show(&["clear", "row 0 Rack", "page weather Sunny", "write"]);
    let seen = [100, 5000, 5000].map(|millis| top_after(&mut rig, millis));
    assert_eq!(seen, ["Rack", "Sunny", "Rack"]);
}
