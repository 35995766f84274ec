//! Injected faults, and the history of frames that shows their effect.

use barelcd_sim::{Backlight, Fault, Rule, When, differences, longest_difference, settled_frames};

use crate::rig::{MS, Rig, US, running};

#[test]
fn a_lost_pulse_slips_the_nibbles() {
    let mut rig = Rig::new(running());
    rig.sim.schedule(When::Strobe(2), Fault::LostPulse);
    // Of 4 1, 4 4, 3 5, 6 1, the third never arrives, and the 5 comes just after 0x43 is complete.
    assert_eq!(rig.write(b"AD5a").rows()[0], "AC");
    assert_eq!(rig.rules(), [Rule::Busy]);
    assert_eq!(rig.sim.strobes(), 8);
}

#[test]
fn an_extra_pulse_repeats_what_is_on_the_lines() {
    let mut rig = Rig::new(running());
    rig.write(b"D").sim.inject(Fault::ExtraPulse);
    assert_eq!(rig.strobe(true, 0x10).rows()[0], "DA");
}

#[test]
fn noise_is_repeatable_and_a_restart_cures_it() {
    let struck = |seed| {
        let mut rig = Rig::new(running());
        rig.sim.inject(Fault::Noise { seed, strobes: 200 });
        rig
    };
    assert_eq!(struck(1).sim.frame(), struck(1).sim.frame());
    assert_ne!(struck(1).sim.frame(), struck(2).sim.frame());
    for seed in 0..50 {
        assert_eq!(
            struck(seed).wait(5 * MS).start().write(b"well").rows(),
            ["well", ""]
        );
    }
}

#[test]
fn scrambling_cgram_leaves_the_text() {
    let mut rig = Rig::new(running());
    let before = rig.write(b"a\0").sim.frame();
    rig.sim.inject(Fault::ScrambleCgram { seed: 3 });
    assert_eq!(rig.sim.frame().cells, before.cells);
    assert!(!rig.sim.frame().looks_like(&before));
}

#[test]
fn a_replugged_panel_starts_from_cold() {
    let mut rig = Rig::new(running());
    rig.sim.schedule(When::Time(100 * MS), Fault::Replug);
    rig.sim.schedule(When::Time(20 * MS), Fault::Unplug);
    rig.write(b"before");
    assert_eq!(
        (rig.sim.frame().backlight, rig.sim.last_change()),
        (Backlight::OFF, 20 * MS)
    );
    assert_eq!(rig.wait(60 * MS).nibble(3, 0).rules(), [Rule::PowerOn]);
    assert_eq!(
        rig.wait(40 * MS).start().write(b"after").rows(),
        ["after", ""]
    );
}

#[test]
fn a_clone_suffers_alone() {
    let mut healthy = Rig::new(running());
    let mut struck = healthy.clone();
    struck.sim.inject(Fault::LostPulse);
    assert_eq!(healthy.write(b"ok").rows()[0], "ok");
    assert_ne!(struck.write(b"ok").rows()[0], "ok");
}

#[test]
fn a_resynchronisation_shows_as_a_brief_difference() {
    let mut rig = Rig::new(running());
    let wanted = rig.send(&[0xC0]).write(b"second").sim.frame();
    rig.sim.record_frames();
    rig.wait(50 * MS).nibble(3, 4_100 * US).nibble(3, 0);
    let one_line_from = rig.now;
    rig.wait(100 * US).nibble(3, 53 * US).nibble(2, 53 * US);
    assert!(!rig.sim.settled(MS));
    assert!(
        rig.send(&[0x40])
            .write(&[0x1F])
            .wait(50 * MS)
            .sim
            .settled(50 * MS)
    );

    let (frames, end) = (rig.sim.take_frames(), rig.now);
    let spans = differences(&frames, end, &wanted);
    assert_eq!((spans.len(), spans[0].start), (1, one_line_from));
    assert_eq!(longest_difference(&frames, end, &wanted), 100_600);
    assert_eq!(settled_frames(&frames, end, MS).len(), 1);
    assert_eq!(settled_frames(&frames, end, 100 * US).len(), 3);
}
