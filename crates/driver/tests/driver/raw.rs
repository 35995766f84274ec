//! Raw bytes through the painter: what reaches the bus, and whether the panel still matches the screen.

use barelcd::bus::{Parallel, Pins, Register};
use barelcd::{Family, Geometry, Module, Position};
use barelcd_sim::{Circuit, Controller};

use crate::rig::{MS, PainterRig, Pin, bytes, wide};

type WiredRig = PainterRig<Parallel<Pins<Pin, 4>>>;

fn started(module: Module, circuit: Circuit) -> WiredRig {
    let mut rig = PainterRig::wired(module, circuit);
    rig.painter.set_auto_repair(false);
    rig.run(600 * MS);
    rig
}

/// Sends `raw`, in the notation of [`bytes`], and returns all that the bus carried until it was idle.
fn send(rig: &mut WiredRig, raw: &[u16]) -> Vec<u16> {
    let mut sent = Vec::new();
    for &value in raw {
        let register = if value > 0xFF {
            Register::Data
        } else {
            Register::Instruction
        };
        while !rig
            .painter
            .queue_raw(&mut rig.screen, register, value as u8)
        {
            sent.extend(rig.step());
        }
    }
    sent.extend(rig.run(40 * MS));
    bytes(&sent)
}

#[track_caller]
fn assert_panel_matches_screen(rig: &WiredRig, case: &str) {
    let shown = rig.sim().screen();
    let geometry = rig.screen.module().geometry;
    for (at, &code) in geometry
        .positions()
        .zip(&shown.cells)
        .filter(|_| rig.screen.look.display_on)
    {
        assert_eq!(Some(code), rig.screen.code(at), "{case}: {at:?}");
        if let Some(glyph) = rig.screen.glyph(code) {
            assert_eq!(
                shown.glyphs[usize::from(code % 8)],
                glyph.rows(),
                "{case}: {at:?}"
            );
        }
    }
    assert_eq!(rig.sim().take_violations(), [], "{case}");
}

#[test]
fn raw_bytes_reach_the_bus_in_order_with_nothing_between_them() {
    let mut rig = started(Module::default(), Circuit::default());
    rig.screen.write("N");
    rig.run(MS);
    let glyph = [0x48, 0x100, 0x10A, 0x1FF, 0x11F, 0x10E, 0x104, 0x100, 0x100];
    for raw in [
        &[0x01][..],
        &[0x141, 0x142],
        &[0x18],
        &[0x143, 0x1C, 0x1C, 0x02, 0x02],
        &[0x141, 0x141],
        &[0x0F, 0x14, 0x10, 0x10, 0x0C],
        &glyph,
        &[0x04, 0xC5, 0x101, 0x161, 0x162],
        &[0x07, 0x163, 0x164, 0x06, 0x28, 0x165, 0x08, 0x0C],
    ] {
        assert_eq!(send(&mut rig, raw), raw);
        assert_panel_matches_screen(&rig, &format!("{raw:X?}"));
    }
}

#[test]
fn a_function_set_for_the_other_width_is_held_back_and_other_lines_are_undone() {
    let mut rig = started(Module::default(), Circuit::default());
    assert_eq!(
        send(&mut rig, &[0x38, 0x141, 0x20]),
        [0x80, 0x141, 0x20, 0x28]
    );
    assert_panel_matches_screen(&rig, "function sets");
}

#[test]
fn after_a_repair_pass_the_address_and_entry_mode_are_restored_first() {
    let mut rig = started(Module::default(), Circuit::default());
    send(&mut rig, &[0x04, 0x85, 0x161, 0x18]);
    rig.painter.set_auto_repair(true);
    rig.run(500 * MS);
    assert_panel_matches_screen(&rig, "repaired");
    assert_eq!(send(&mut rig, &[0x162]), [0x04, 0x83, 0x162]);
    assert_eq!(rig.sim().screen().text()[0].trim_end(), "   ba");
}

#[test]
fn random_raw_bytes_among_text_and_repairs_leave_the_panel_matching_the_screen() {
    let module = |columns, rows, family| Module::new(Geometry::new(columns, rows).unwrap(), family);
    let circuit = |columns, rows, controller| Circuit {
        geometry: barelcd_sim::Geometry::new(columns, rows).unwrap(),
        controller,
        ..Circuit::default()
    };
    for (module, circuit) in [
        (
            module(20, 4, Family::HD44780),
            circuit(20, 4, Controller::Hd44780),
        ),
        (
            module(16, 1, Family::HD44780),
            circuit(16, 1, Controller::Hd44780),
        ),
        (
            module(8, 1, Family::HD44780),
            circuit(8, 1, Controller::Hd44780),
        ),
        (module(16, 2, Family::VFD), circuit(16, 2, Controller::Vfd)),
        (
            module(16, 2, Family::WS0010),
            circuit(16, 2, Controller::Oled),
        ),
        wide(),
    ] {
        let mut random = fastrand::Rng::with_seed(7);
        let mut rig = started(module, circuit);
        for round in 0..150 {
            let value = |random: &mut fastrand::Rng| match random.u8(..8) {
                0..3 => random.u16(0x100..0x200),
                3 => random.u16(0x100..0x108),
                4 => random.u16(..0x100),
                _ => random.u16(..0x30),
            };
            let raw: Vec<_> = (0..random.usize(1..8))
                .map(|_| value(&mut random))
                .collect();
            let case = format!(
                "{} {:?}, round {round}: {raw:X?}",
                module.geometry, module.family
            );
            send(&mut rig, &raw);
            assert_panel_matches_screen(&rig, &case);
            match random.u8(..20) {
                0..3 => _ = rig.screen.write("é text"),
                3 => rig
                    .screen
                    .move_to(Position::new(module.geometry.rows() - 1, 7))
                    .unwrap(),
                4 => rig.painter.set_auto_repair(true),
                _ => continue,
            }
            rig.run(150 * MS);
            rig.painter.set_auto_repair(false);
            rig.run(50 * MS);
            assert_panel_matches_screen(&rig, &case);
        }
    }
}
