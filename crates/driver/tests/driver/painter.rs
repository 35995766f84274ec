//! Start-up and updates.

use barelcd::bus::{Parallel, Pins};
use barelcd::{Family, Geometry, Glyph, Module, Painter, Position, Timing};
use barelcd_sim::{Circuit, Speed, Start};

use crate::rig::{MS, PainterRig, SimPanel, bytes, with_timing};

#[test]
fn each_controller_starts_as_its_datasheet_says() {
    let reset = [0x230, 0x230, 0x230, 0x220, 0x28];
    let zeros = [0x200, 0x200, 0x200, 0x200, 0x200, 0x220, 0x28];
    for (family, start, rest) in [
        (Family::HD44780, &reset[..], &[0x08, 0x01, 0x06, 0x0C][..]),
        (Family::VFD, &reset, &[0x100, 0x08, 0x01, 0x06, 0x0C]),
        (Family::WS0010, &zeros, &[0x08, 0x17, 0x01, 0x06, 0x0C]),
    ] {
        let module = Module::new(Geometry::default(), family);
        let sent = PainterRig::wired(module, Circuit::default()).run(600 * MS);
        assert_eq!(bytes(&sent), [start, rest].concat(), "{family:?}");
    }
}

/// From most of these states, the lone 2 completes a Return Home.
#[test]
fn an_oled_starts_from_every_state_and_slow_covers_600_us() {
    for (timing, speed) in [(Timing::Safe, Speed::Safe), (Timing::Slow, Speed::Slow)] {
        for start in Start::warm_states().chain([Start::Cold]) {
            let module = with_timing(Module::new(Geometry::default(), Family::WS0010), timing);
            let setup = Circuit {
                controller: barelcd_sim::Controller::Oled,
                speed,
                start,
                ..Circuit::default()
            };
            let mut rig = PainterRig::wired(module, setup);
            rig.screen.write("oled");
            rig.run(600 * MS);
            assert_eq!(rig.sim().take_violations(), [], "{timing:?} {start:?}");
            assert_eq!(rig.sim().screen().text()[0].trim_end(), "oled");
        }
    }
}

#[test]
fn only_what_differs_is_sent() {
    let mut rig = PainterRig::wired(Module::default(), Circuit::default());
    rig.painter.set_auto_repair(false);
    rig.screen.write("12:00");
    rig.run(100 * MS);
    assert!(rig.painter.is_current(&rig.screen));
    rig.screen.home();
    rig.screen.write("12:19");
    assert!(!rig.painter.is_current(&rig.screen));
    assert_eq!(bytes(&rig.run(MS)), [0x83, 0x131, 0x139]);
    assert_eq!(rig.run(2000 * MS), []);
}

#[test]
fn a_glyph_is_loaded_before_a_cell_shows_it() {
    let mut rig = PainterRig::wired(Module::default(), Circuit::default());
    rig.screen.write("a");
    rig.run(100 * MS);
    let glyph = Glyph::new([1, 2, 3, 4, 5, 6, 7, 8]);
    rig.screen.define_glyph(2, glyph).unwrap();
    rig.screen.set_code(Position::new(0, 1), 2).unwrap();
    let rows = [0x101, 0x102, 0x103, 0x104, 0x105, 0x106, 0x107, 0x108];
    let wanted = [&[0x50][..], &rows, &[0x81, 0x102]].concat();
    assert_eq!(bytes(&rig.run(10 * MS)), wanted);
}

#[test]
#[should_panic(expected = "two controllers, and this bus has one E")]
fn a_40x4_is_refused_on_pins_without_a_second_enable() {
    let pins = Pins {
        e2: None,
        ..SimPanel::new(Circuit::default()).pins()
    };
    let module = Module::new(Geometry::new(40, 4).unwrap(), Family::HD44780);
    Painter::for_module(Parallel::new(pins), module);
}
