//! Values and live text, checked at the pins.

use std::time::Duration;

use barelcd::Instant;
use barelcd_app::TimeSource;
use barelcd_protocol::json::text_field;
use barelcd_protocol::{Access, Request, Spec};
use barelcd_sim::{BacklightPins, Circuit, Geometry};
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

/// 2027-03-28T00:59:58Z, a Sunday.
const UNIX_TIME: u64 = 1_806_195_598;

pub fn boot(columns: usize, rows: usize, settings: &str) -> FirmwareRig {
    let circuit = Circuit {
        geometry: Geometry::new(columns, rows).unwrap(),
        backlight: BacklightPins::One {
            pin: 18,
            active_low: false,
        },
        ..Circuit::default()
    };
    let defaults = "lcd.heal=off lcd.text= lcd.backlight=18 lcd.buttons=4,17";
    let mut rig = FirmwareRig::boot(
        format!("lcd.size={columns}x{rows} {defaults} {settings}"),
        circuit,
    );
    rig.show(&[]);
    rig
}

pub fn rows_after(rig: &mut FirmwareRig, millis: u64) -> Vec<String> {
    rig.run(millis * MS);
    let rows = rig.hardware().sim.screen().text();
    rows.iter().map(|row| row.trim_end().into()).collect()
}

fn set_time(rig: &mut FirmwareRig) {
    let now = Instant::from_nanos(rig.hardware().now);
    let source = TimeSource::Ntp([192, 0, 2, 1].into());
    rig.app
        .set_time(Duration::from_secs(UNIX_TIME), now, source);
}

fn pixels(rig: &FirmwareRig, row: usize) -> Vec<[u8; 8]> {
    let screen = rig.hardware().sim.screen();
    (0..screen.columns)
        .map(|column| screen.pixels(row, column))
        .collect()
}

#[test]
fn live_row_page_and_notice_follow_a_value_until_it_expires() {
    for command in ["row --live 0", "page p --live", "notify --for 60 --live"] {
        let mut rig = boot(16, 2, "");
        rig.show(&[&format!("{command} T{{fill}}{{t:>5.1}}C")]);
        assert_eq!(rows_after(&mut rig, 0)[0], "T            --C");
        rig.ask("value --expire 2 t 21.46");
        assert_eq!(rows_after(&mut rig, 5)[0], "T          21.5C", "{command}");
        assert_eq!(rows_after(&mut rig, 1900)[0], "T          21.5C");
        assert_eq!(
            rows_after(&mut rig, 110)[0],
            "T            --C",
            "{command}"
        );
    }
}

#[test]
fn braces_are_text_without_live() {
    let mut rig = boot(16, 2, "");
    assert_eq!(
        rig.show(&["value a 1", "row 0 {a} }{"])[0].trim_end(),
        "{a} }{"
    );
}

#[test]
fn value_is_never_read_as_a_field_or_an_escape_on_any_transport() {
    let mut rig = boot(16, 2, "lcd.rom=a02");
    rig.show(&[r"value a {b}\x41\n", "value b no", "page p --live {a}|{c}"]);
    let fields = [text_field("name", "c"), text_field("text", "\\n\n{b}")];
    let request = Request::new(Spec::named("value").unwrap(), &fields).unwrap();
    rig.app.submit(&request, Access::Draw).unwrap();
    let lines = [
        r"value a: {b}\x41\n",
        "value b: no",
        r"value c: \n {b}",
        "ok",
    ];
    assert_eq!(rig.ask("values"), lines);
    assert_eq!(rig.ask("screen")[0], r"|{b}\x41\n|\n {b}|");
}

#[test]
fn values_are_limited_in_number_and_length_and_can_be_removed() {
    let mut rig = boot(16, 2, "");
    for index in 0..128 {
        assert_eq!(rig.ask(format!("value v{index} 1")), ["ok"]);
    }
    assert!(rig.ask("value more 1")[0].starts_with("error: there are 128 values"));
    let long = "é".repeat(130);
    assert_eq!(
        rig.ask(format!("value v0 {long}")),
        ["2 characters did not fit", "ok"]
    );
    assert_eq!(rig.ask("value v1"), ["ok"]);
    assert_eq!(rig.ask("value more 1"), ["ok"]);
    assert!(rig.ask("value time 1")[0].contains("reserved"));
}

#[test]
fn wrong_template_is_rejected_with_its_place_and_changes_nothing() {
    let mut rig = boot(16, 2, "");
    rig.show(&["row --live 0 {a}"]);
    for command in ["row --live 0", "page p --live", "notify --live"] {
        for (template, error) in [
            (
                "é {a:bar}",
                "character 3 of the template, \"{a:bar}\": it needs a width",
            ),
            ("{time:%Q}", "character 1 of the template, \"{time:%Q}\": "),
            (
                "x{a/b}",
                "character 2 of the template, \"{a/b}\": use up to 32 letters",
            ),
        ] {
            let reply = rig.ask(format!("{command} {template}"));
            assert!(reply[0].contains(error), "{reply:?}");
        }
    }
    assert_eq!(rig.show(&["value a still"])[0].trim_end(), "still");
}

#[test]
fn template_bars_and_graphs_have_the_pixels_of_the_bar_and_graph_commands() {
    for rom in ["a00", "a02"] {
        let circuit = Circuit {
            charset: barelcd_sim::Charset::named(rom).unwrap(),
            ..Circuit::default()
        };
        let mut rig = FirmwareRig::boot(format!("lcd.rom={rom} lcd.heal=off"), circuit);
        rig.show(&["row --live 0 {a:bar 4}"]);
        for level in (0..=100).step_by(5) {
            rig.show(&[&format!("value a {level}"), &format!("bar 1 0 4 {level}")]);
            assert_eq!(pixels(&rig, 0), pixels(&rig, 1), "{rom} {level}");
        }
        for level in [0, 25, 38, 50, 63, 75, 88, 100] {
            rig.ask(format!("value g {level}"));
        }
        rig.show(&[
            "clear",
            "row --live 0 {g:graph 8}",
            "graph 1 0 1 0 25 38 50 63 75 88 100",
        ]);
        assert_eq!(pixels(&rig, 0), pixels(&rig, 1), "{rom}");
    }
}

#[test]
fn clock_shows_dashes_until_set_and_then_ticks_within_5_ms_sending_one_cell() {
    let mut rig = boot(20, 4, "");
    rig.show(&[
        "value a 37",
        r"page p --live {time:%H:%M:%S}\n{a:bar 20}\n{time}",
    ]);
    assert_eq!(rows_after(&mut rig, 0)[0], "--:--:--");
    set_time(&mut rig);
    assert_eq!(rows_after(&mut rig, 999)[0], "00:59:58");
    rig.hardware().sim.record_transfers();
    assert_eq!(rows_after(&mut rig, 6)[0], "00:59:59");
    let transfers = rig.hardware().sim.take_transfers().len();
    assert!(
        (1..=2).contains(&transfers),
        "an address and a digit, not {transfers}"
    );
    assert_eq!(rows_after(&mut rig, 1000)[2], "01:00");
}

#[test]
fn boards_own_fields_are_shown() {
    let mut rig = boot(20, 4, "lcd.name=hall");
    rig.show(&[r"page p --live {name} {{x}}\n{ip}\n{uptime}"]);
    assert_eq!(rows_after(&mut rig, 0), ["hall {x}", "--", "00:00:00", ""]);
    rig.app.set_ip_address(Some([192, 0, 2, 7].into()));
    assert_eq!(
        rows_after(&mut rig, 61_000)[1..3],
        ["192.0.2.7", "00:01:01"]
    );
}

#[test]
fn ticking_clock_is_not_activity_but_a_visible_new_value_is() {
    let mut rig = boot(16, 2, "lcd.idle=1");
    set_time(&mut rig);
    rig.show(&["value a 1", "row --live 0 {time:%T} {a}"]);
    let is_lit = |rig: &FirmwareRig| rig.hardware().sim.screen().backlight_levels != [0; 3];
    rig.run(61_000 * MS);
    rig.show(&["value a 1", "value hidden 2"]);
    assert!(!is_lit(&rig));
    rig.show(&["value a 2"]);
    assert!(is_lit(&rig));
}

#[test]
fn live_row_ends_when_it_is_drawn_over() {
    for command in ["print 0 9 x", "row 0 1", "msg 1", "bar 0 9 1 100"] {
        let mut rig = boot(16, 2, "");
        let rows = rig.show(&["value a 1", "row --live 0 {a}", command, "value a 2"]);
        assert!(rows[0].starts_with('1'), "{command}");
    }
}

#[test]
fn scrolling_page_moves_only_its_long_rows_and_keeps_its_place_when_a_value_changes() {
    let mut rig = boot(8, 2, "");
    rig.show(&[
        "value a 1",
        r"page p --live --scroll --right ab\n0123456789{a}",
    ]);
    assert_eq!(rows_after(&mut rig, 1700), ["      ab", "34567891"]);
    rig.ask("value a X");
    assert_eq!(rows_after(&mut rig, 10)[1], "3456789X");
    assert!(rig.ask("page p --scroll --big 1")[0].starts_with("error: --scroll cannot"));
}

#[test]
fn big_page_has_the_pixels_of_the_big_command_or_falls_back_to_normal_size() {
    for (text, height, column) in [("{time}", 4, 2), (r"{time}\nSunday", 2, 2)] {
        let mut rig = boot(20, 4, "");
        set_time(&mut rig);
        rig.show(&[&format!("big 0 {column} {height} 00:59")]);
        let digits =
            |rig: &FirmwareRig| (0..height).map(|row| pixels(rig, row)).collect::<Vec<_>>();
        let expected = digits(&rig);
        let rows = rig.show(&["clear", &format!("page p --live --big --center {text}")]);
        assert_eq!(digits(&rig), expected);
        assert_eq!(rows[2].trim() == "Sunday", height == 2);
    }
    let mut rig = boot(8, 2, "");
    assert!(rig.ask("notify --big 12:34")[0].starts_with("big digits do not fit"));
    assert_eq!(rows_after(&mut rig, 10)[0], "12:34");
}

#[test]
fn show_jumps_to_a_page_for_its_whole_time() {
    let mut rig = boot(16, 2, "");
    rig.show(&["page a A", "page b B", "page c C"]);
    rig.run(4000 * MS);
    rig.ask("show c");
    assert_eq!(rows_after(&mut rig, 4900)[0], "C");
    assert_eq!(rows_after(&mut rig, 200)[0], "A");
    assert_eq!(rig.ask("show d"), ["error: there is no page d; see pages"]);
}

#[test]
fn listed_commands_rebuild_the_same_display() {
    let commands = [
        "glyph 2 00 0A 1F 1F 0E 04 00 00",
        r"page a --center --live --wrap --for 0.25 {x}\x02",
        "page b --scroll -- --b",
        "page c --big  1",
        "row --live --right --speed 2.5 0 {time}",
        "row --live --scroll 1 {x}",
        "backlight 20.0%",
        "backlight off",
    ];
    let mut rig = boot(16, 2, "");
    rig.show(&["msg é"]);
    rig.show(&commands);
    rig.show(&["page gone --expire 9 x", "notify x", "value x 1"]);
    assert_eq!(rig.app.display_commands(), commands);
}
