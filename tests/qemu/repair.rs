//! Self-repair: faults replayed into a recording of the image.

use barelcd_sim::{
    Circuit, Event, Fault, Meaning, Simulator, VisibleScreen, When, WhileBusy, longest_mismatch,
};
use barelcd_tests::{History, MS, SECOND, US, panel};

use crate::support::*;

const MESSAGE: &str = r#"lcd.text="Kühlraum 4°C 5€\nÄrger ~ \ 12345 and a tail""#;
/// The longest that a healthy panel may differ from the wanted screen.
const MAX_GLITCH: u64 = 500 * US;
const MAX_RECOVERY_TIME: u64 = 2 * SECOND;
/// The message has been drawn, and the first pass is yet to come.
const SETTLED: u64 = 500 * MS;

struct Recording {
    history: History,
    wanted: VisibleScreen,
}

impl Recording {
    fn of(settings: &str, circuit: Circuit, end: u64) -> Self {
        let history = record(&format!("{settings} {MESSAGE}"), circuit, end);
        let mut recording = Self {
            history,
            wanted: Simulator::with_circuit(circuit).screen(),
        };
        recording.wanted = recording.settled(circuit).screen();
        assert_eq!(rows(&recording.wanted)[0], "Kühlraum 4°C 5⓪");
        recording
    }

    fn between(&self, start: u64, end: u64) -> &[Event] {
        let events = &self.history.events;
        let place = |time| events.partition_point(|event| event.time.latest < time);
        &events[place(start)..place(end)]
    }

    fn play(&self, panel: &mut Simulator, start: u64, end: u64) {
        assert!(end <= self.history.end());
        self.between(start, end)
            .iter()
            .for_each(|event| panel.apply(event));
        panel.advance(end);
    }

    fn settled(&self, circuit: Circuit) -> Simulator {
        let mut panel = Simulator::with_circuit(circuit);
        self.play(&mut panel, 0, SETTLED);
        panel
    }

    /// The longest time for which the screen is wrong between `start` and `end`.
    fn longest_wrong(&self, panel: &mut Simulator, start: u64, end: u64) -> u64 {
        panel.record_screens();
        self.play(panel, start, end);
        longest_mismatch(&panel.take_screens(), end, &self.wanted)
    }

    /// The number and the time of each strobe in the second after [`SETTLED`].
    fn strobes_of_a_pass(&self, circuit: Circuit) -> Vec<(u64, u64)> {
        let mut panel = self.settled(circuit);
        let strobe = |event: &Event| {
            let number = panel.strobes();
            panel.apply(event);
            (panel.strobes() > number).then_some((number, event.time.latest))
        };
        self.between(SETTLED, SETTLED + SECOND)
            .iter()
            .filter_map(strobe)
            .collect()
    }
}

/// Returns, for each kind of fault, how often it was still visible after the pass in which it
/// occurred.
fn assert_recovers_at_every_strobe(
    settings: &str,
    circuit: Circuit,
    min_strobes: usize,
) -> [usize; 5] {
    let recording = Recording::of(settings, circuit, 5 * SECOND);
    let strobes = recording.strobes_of_a_pass(circuit);
    assert!(strobes.len() >= min_strobes, "{} strobes", strobes.len());
    let faults: [fn(u64) -> Fault; 5] = [
        |_| Fault::LostPulse,
        |_| Fault::ExtraPulse,
        |seed| Fault::Noise { seed, strobes: 25 },
        |seed| Fault::ScrambleCgram { seed },
        |_| Fault::Replug,
    ];
    let mut visible_faults = [0; 5];
    for while_busy in [WhileBusy::CountsNibble, WhileBusy::IgnoresNibble] {
        let healthy = recording.settled(Circuit {
            while_busy,
            ..circuit
        });
        for (fault, visible_faults) in faults.iter().zip(&mut visible_faults) {
            for &(strobe, at) in &strobes {
                let (mut panel, fault) = (healthy.clone(), fault(strobe));
                let (between_passes, deadline) = (SETTLED + SECOND, at + MAX_RECOVERY_TIME);
                panel.schedule(When::Strobe(strobe), fault);
                recording.play(&mut panel, SETTLED, between_passes);
                *visible_faults += usize::from(!panel.screen().looks_like(&recording.wanted));
                recording.play(&mut panel, between_passes, deadline);
                let wrong = recording.longest_wrong(&mut panel, deadline, deadline + SECOND);
                assert!(
                    wrong <= MAX_GLITCH,
                    "{fault:?} at strobe {strobe}, {while_busy:?}"
                );
            }
        }
    }
    visible_faults
}

#[test]
fn every_fault_at_every_strobe_of_a_pass_is_repaired_within_2_s_on_four_lines() {
    let visible_faults =
        assert_recovers_at_every_strobe("lcd.size=20x4", panel(20, 4), 2 * (8 + 80));
    assert!(!visible_faults.contains(&0), "{visible_faults:?}");
}

#[test]
fn every_fault_at_every_strobe_of_a_pass_is_repaired_within_2_s_on_eight_lines() {
    let visible_faults = assert_recovers_at_every_strobe(EIGHT_BIT, eight_bit(), 8 + 32);
    assert!(
        visible_faults.iter().sum::<usize>() > 100,
        "{visible_faults:?}"
    );
}

#[test]
fn a_panel_that_is_unplugged_for_a_while_is_right_within_2_s_of_coming_back() {
    for (settings, circuit) in [("", Circuit::default()), ("lcd.wiring=i2c", backpack(0x27))] {
        let recording = Recording::of(settings, circuit, 5 * SECOND);
        for back in (1500 * MS..2500 * MS).step_by(47 * MS as usize) {
            let mut panel = recording.settled(circuit);
            panel.inject(Fault::Unplug);
            panel.schedule(When::Time(back), Fault::Replug);
            recording.play(&mut panel, SETTLED, back);
            assert!(!panel.screen().looks_like(&recording.wanted));
            recording.play(&mut panel, back, back + MAX_RECOVERY_TIME);
            let wrong = recording.longest_wrong(&mut panel, back + MAX_RECOVERY_TIME, 5 * SECOND);
            assert!(wrong <= MAX_GLITCH, "{settings}: back at {back} ns");
        }
    }
}

#[test]
fn repair_comes_about_once_a_second_and_cannot_be_seen() {
    let boards = [
        ("", Circuit::default(), 3),
        (EIGHT_BIT, eight_bit(), 3),
        ("lcd.size=40x4", two_controllers(40, 13), 3),
        // After the first, its passes are 1.6 s apart.
        ("lcd.wiring=i2c", backpack(0x27), 2),
    ];
    for (settings, circuit, pass_count) in boards {
        let end = SETTLED + 3 * SECOND;
        let recording = Recording::of(settings, circuit, end);
        let mut panel = recording.settled(circuit);
        panel.record_transfers();
        assert!(
            recording.longest_wrong(&mut panel, SETTLED, end) <= MAX_GLITCH,
            "{settings}"
        );

        let sent = panel.take_transfers();
        let passes = sent.chunk_by(|before, next| next.at - before.at < 100 * MS);
        assert_eq!(passes.count(), pass_count, "{settings}");
        let blanks = |meaning| {
            matches!(
                meaning,
                Meaning::Clear | Meaning::DisplayControl { on: false, .. }
            )
        };
        assert_eq!(sent.iter().find(|sent| blanks(sent.meaning)), None);
    }
}

#[test]
fn with_repair_off_nothing_is_sent_and_a_fault_stays() {
    let recording = Recording::of("lcd.heal=off", Circuit::default(), 10 * SECOND);
    let mut panel = recording.settled(Circuit::default());
    let strobes = panel.strobes();
    panel.inject(Fault::ScrambleCgram { seed: 5 });
    recording.play(&mut panel, SETTLED, 10 * SECOND);
    assert_eq!(panel.strobes(), strobes);
    assert!(!panel.screen().looks_like(&recording.wanted));
}
