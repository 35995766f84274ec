//! Injected faults, and the history of screens that shows their effect.

use barelcd_sim::{Backlight, Fault, Rule, When, longest_mismatch, mismatches, settled_screens};

use crate::host::{BitBanger, MS, US, running};

#[test]
fn a_lost_pulse_misaligns_the_nibbles() {
    let mut host = BitBanger::new(running());
    host.sim.schedule(When::Strobe(2), Fault::LostPulse);
    // Of 4 1, 4 4, 3 5, 6 1, the third never arrives, and the 5 comes just after 0x43 is complete.
    assert_eq!(host.write(b"AD5a").rows()[0], "AC");
    assert_eq!(host.rules(), [Rule::Busy]);
    assert_eq!(host.sim.strobes(), 8);
}

#[test]
fn an_extra_pulse_repeats_what_is_on_the_lines() {
    let mut host = BitBanger::new(running());
    host.write(b"D").sim.inject(Fault::ExtraPulse);
    assert_eq!(host.strobe(true, 0x10).rows()[0], "DA");
}

#[test]
fn noise_is_repeatable_and_a_restart_recovers_from_it() {
    let faulty = |seed| {
        let mut host = BitBanger::new(running());
        host.sim.inject(Fault::Noise { seed, strobes: 200 });
        host
    };
    assert_eq!(faulty(1).sim.screen(), faulty(1).sim.screen());
    assert_ne!(faulty(1).sim.screen(), faulty(2).sim.screen());
    for seed in 0..50 {
        assert_eq!(
            faulty(seed).wait(5 * MS).start().write(b"well").rows(),
            ["well", ""]
        );
    }
}

#[test]
fn scrambling_cgram_leaves_the_text() {
    let mut host = BitBanger::new(running());
    let before = host.write(b"a\0").sim.screen();
    host.sim.inject(Fault::ScrambleCgram { seed: 3 });
    assert_eq!(host.sim.screen().cells, before.cells);
    assert!(!host.sim.screen().looks_like(&before));
}

#[test]
fn a_replugged_panel_starts_from_cold() {
    let mut host = BitBanger::new(running());
    host.sim.schedule(When::Time(100 * MS), Fault::Replug);
    host.sim.schedule(When::Time(20 * MS), Fault::Unplug);
    host.write(b"before");
    assert_eq!(
        (host.sim.screen().backlight(), host.sim.last_change()),
        (Backlight::OFF, 20 * MS)
    );
    assert_eq!(host.wait(60 * MS).nibble(3, 0).rules(), [Rule::PowerOn]);
    assert_eq!(
        host.wait(40 * MS).start().write(b"after").rows(),
        ["after", ""]
    );
}

#[test]
fn a_fault_in_a_clone_leaves_the_original_intact() {
    let mut healthy = BitBanger::new(running());
    let mut faulty = healthy.clone();
    faulty.sim.inject(Fault::LostPulse);
    assert_eq!(healthy.write(b"ok").rows()[0], "ok");
    assert_ne!(faulty.write(b"ok").rows()[0], "ok");
}

#[test]
fn a_resynchronisation_shows_as_a_brief_difference() {
    let mut host = BitBanger::new(running());
    let wanted = host.send(&[0xC0]).write(b"second").sim.screen();
    host.sim.record_screens();
    host.wait(50 * MS).nibble(3, 4_100 * US).nibble(3, 0);
    let one_line_from = host.now;
    host.wait(100 * US).nibble(3, 53 * US).nibble(2, 53 * US);
    assert!(!host.sim.settled(MS));
    assert!(
        host.send(&[0x40])
            .write(&[0x1F])
            .wait(50 * MS)
            .sim
            .settled(50 * MS)
    );

    let (screens, end) = (host.sim.take_screens(), host.now);
    let spans = mismatches(&screens, end, &wanted);
    assert_eq!((spans.len(), spans[0].start), (1, one_line_from));
    assert_eq!(longest_mismatch(&screens, end, &wanted), 100_600);
    assert_eq!(settled_screens(&screens, end, MS).len(), 1);
    assert_eq!(settled_screens(&screens, end, 100 * US).len(), 3);
}
