//! What a repair pass sends, and what it fixes.

use barelcd::{Family, Geometry, Glyph, Module, Position, Repair};
use barelcd_sim::{Circuit, Fault, When};

use crate::rig::{MS, PainterRig, bytes, wide};

fn oled() -> Circuit {
    Circuit {
        controller: barelcd_sim::Controller::Oled,
        ..Circuit::default()
    }
}

#[test]
fn a_pass_over_plain_text_is_42_transfers() {
    let mut rig = PainterRig::wired(Module::default(), Circuit::default());
    rig.screen.define_glyph(0, Glyph::new([1; 8])).unwrap();
    rig.run(500 * MS);
    let row = [0x120; 16];
    let modes = [0x230, 0x230, 0x230, 0x220, 0x28, 0x06, 0x0C];
    let wanted = [&modes[..], &[0x80], &row, &[0xC0], &row, &[0x02]].concat();
    assert_eq!(bytes(&rig.run(950 * MS)), wanted);
}

#[test]
fn a_glyph_that_a_pass_left_out_is_right_when_it_is_next_shown() {
    let mut rig = PainterRig::wired(Module::default(), Circuit::default());
    rig.screen.define_glyph(5, Glyph::new([9; 8])).unwrap();
    rig.run(500 * MS);
    rig.sim().inject(Fault::ScrambleCgram { seed: 1 });
    rig.run(950 * MS);
    rig.sim().record_screens();
    rig.screen.set_code(Position::new(0, 0), 5).unwrap();
    rig.run(10 * MS);
    let frames = rig.sim().take_screens();
    let first = frames.iter().find(|timed| timed.screen.code(0, 0) == 5);
    assert_eq!(first.unwrap().screen.glyphs[5], [9; 8]);
}

#[test]
fn an_oleds_pass_rewrites_only_memory() {
    let module = Module::new(Geometry::default(), Family::WS0010);
    let mut rig = PainterRig::wired(module, oled());
    rig.screen.define_glyph(1, Glyph::new([9; 8])).unwrap();
    rig.screen.set_code(Position::new(1, 15), 1).unwrap();
    rig.run(1000 * MS);
    rig.sim().inject(Fault::ScrambleCgram { seed: 1 });
    let (glyph, blanks) = ([0x109; 8], [0x120; 16]);
    let wanted = [
        &[0x48][..],
        &glyph,
        &[0x80],
        &blanks,
        &[0xC0],
        &blanks[1..],
        &[0x101],
    ];
    for _ in 0..2 {
        assert_eq!(bytes(&rig.run(950 * MS)), wanted.concat());
    }
    assert_eq!(rig.sim().screen().glyphs[1], [9; 8]);
}

#[test]
fn an_oleds_full_pass_fixes_nibbles_that_are_out_of_step() {
    let mut module = Module::new(Geometry::default(), Family::WS0010);
    module.repair = Repair::Full;
    let mut rig = PainterRig::wired(module, oled());
    rig.screen.write("oled");
    rig.run(2000 * MS);
    assert_eq!(rig.sim().take_violations(), []);
    let wanted = rig.sim().screen();
    rig.sim().inject(Fault::ExtraPulse);
    rig.screen.write("x");
    rig.run(10 * MS);
    rig.screen.set_code(Position::new(0, 4), b' ').unwrap();
    rig.run(1990 * MS);
    assert!(rig.sim().screen().looks_like(&wanted));
}

/// The halves then disagree on the nibble order, while a pass pulses both at once.
#[test]
fn a_fault_in_one_half_of_a_40x4_is_repaired() {
    let (module, setup) = wide();
    let mut spoilt = 0;
    // A pass is 358 strobes; the step is odd so as to meet both nibbles.
    for (half, strobe) in [0, 1]
        .into_iter()
        .flat_map(|half| (0..360).step_by(23).map(move |at| (half, at)))
    {
        let (seed, strobes) = (strobe, 1 + strobe as u32 % 20);
        let noise = Fault::Noise { seed, strobes };
        for fault in [
            Fault::LostPulse,
            Fault::ExtraPulse,
            noise,
            Fault::ScrambleCgram { seed },
        ] {
            let mut rig = PainterRig::wired(module, setup);
            rig.screen.write("top €\nsecond\nthird\nlow €");
            rig.run(980 * MS);
            let (wanted, first) = {
                let sim = rig.sim();
                (sim.screen(), sim.strobes())
            };
            rig.sim()
                .schedule_for(half, When::Strobe(first + strobe), fault);
            rig.run(500 * MS);
            spoilt += u32::from(!rig.sim().screen().looks_like(&wanted));
            rig.run(1500 * MS);
            let is_repaired = rig.sim().screen().looks_like(&wanted);
            assert!(is_repaired, "{fault:?} in half {half} at strobe {strobe}");
        }
    }
    assert!(spoilt > 64, "only {spoilt} of 128 faults showed");
}
