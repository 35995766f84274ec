//! The superseded types give the same results as the ones that replace them.
#![allow(deprecated)]

use barelcd_sim::{
    Assembly, Backlight, BacklightPins, Charset, Circuit, Drive, Rom, Setup, Simulator, Start,
    VisibleScreen, Wiring,
};

use crate::host::BitBanger;

#[test]
fn every_product_converts_both_ways() {
    assert_eq!(Circuit::from(Setup::default()), Circuit::default());
    for name in Circuit::products() {
        let (old, new) = (
            Assembly::product(name).unwrap(),
            Circuit::product(name).unwrap(),
        );
        assert_eq!(Circuit::from(old), new, "{name}");
        assert_eq!((old.rom, old.other_rom), (Rom::A00, None), "{name}");
        assert_eq!(Simulator::with_circuit(new).assembly(), &old, "{name}");
    }
    let grove = Assembly::product("grove").unwrap();
    assert_eq!(
        (grove.wiring, grove.led_chip),
        (Wiring::Pcf8574 { address: 0x3E }, Some(0x62))
    );
}

#[test]
fn a_frame_keeps_the_setups_rom_and_a_sight_has_the_real_one() {
    let mut assembly = Assembly::from(Setup::default());
    (assembly.start, assembly.other_rom) = (Start::Running, Some(Charset::St7066_0B));
    let mut host = BitBanger::new(assembly.into());
    let screen = host.write(b"\xE0").sim.screen();
    assert_eq!(VisibleScreen::from(&host.sim.sight()), screen);
    assert!(host.sim.sight().text()[0].starts_with('β'));
    assert_eq!(Simulator::of(assembly).frame().rom, Rom::A00);
}

#[test]
fn recorded_frames_leave_out_changes_of_brightness() {
    let backlight = BacklightPins::One {
        pin: 18,
        active_low: false,
    };
    let mut sim = Simulator::new(Setup {
        backlight,
        ..Setup::default()
    });
    sim.record_frames();
    for period in 1..10 {
        sim.set_pin(period * 1_000_000, 18, Drive::High);
        sim.set_pin(period * 1_100_000, 18, Drive::Low);
    }
    let frames = sim.take_frames();
    let lights: Vec<_> = frames.iter().map(|timed| timed.frame.backlight).collect();
    assert_eq!(lights, [Backlight::OFF, Backlight::ON].repeat(2));
}
