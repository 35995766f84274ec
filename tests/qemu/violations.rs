//! The checks can fail: a real recording with one corrupted edge is reported.

use barelcd_sim::{Circuit, Event, EventKind, Rule, Simulator, Speed, Time};
use barelcd_tests::{Guest, History, SECOND, US};

use crate::support::{record, rows, with_speed};

const E_RISES: &str = "GPSET0 0x00000020";
const E_FALLS: &str = "GPCLR0 0x00000020";

/// Only the GPIO writes of a boot whose last two strobes are the `o` of `Hello`.
fn hello() -> History {
    let mut history = record("lcd.text=Hello lcd.heal=off", Circuit::default(), SECOND);
    let is_write = |event: &Event| matches!(event.kind, EventKind::Gpio(_));
    history.events.retain(is_write);
    assert_eq!(
        decode(&history, Circuit::default()),
        ("Hello".into(), vec![])
    );
    history
}

/// Where `write` is among the events, latest first.
fn places(history: &History, write: &str) -> Vec<usize> {
    let writes = history.gpio_writes().into_iter().enumerate().rev();
    let matching = writes.filter(|(_, other)| other.to_string() == write);
    matching.map(|(place, _)| place).collect()
}

fn decode(history: &History, circuit: Circuit) -> (String, Vec<Rule>) {
    let mut panel = history.replay(Simulator::with_circuit(circuit));
    let violations = panel.take_violations();
    let rules = violations.iter().map(|violation| violation.rule).collect();
    (rows(&panel.screen()).remove(0), rules)
}

#[test]
fn a_pulse_of_459_ns_is_reported_and_one_of_460_is_not() {
    let mut history = hello();
    let (rise, fall) = (places(&history, E_RISES)[0], places(&history, E_FALLS)[0]);
    for (width, rules) in [(460, vec![]), (459, vec![Rule::EnableHigh])] {
        history.events[fall].time = Time::exact(history.events[rise].time.latest + width);
        assert_eq!(decode(&history, Circuit::default()).1, rules);
    }
}

#[test]
fn a_write_while_busy_is_reported_and_lost() {
    let mut history = hello();
    let last_byte = places(&history, E_RISES)[1];
    for event in &mut history.events[last_byte..] {
        event.time.earliest -= 10 * US;
        event.time.latest -= 10 * US;
    }
    let (text, rules) = decode(&history, Circuit::default());
    assert_eq!((text.as_str(), rules[0]), ("Hell", Rule::Busy));
}

#[test]
fn fast_timing_is_too_fast_for_a_panel_at_190_khz() {
    let fast = with_speed(Speed::Fast, Circuit::default());
    let history = record("lcd.text=Hello lcd.heal=off lcd.timing=fast", fast, SECOND);
    assert_eq!(decode(&history, fast), ("Hello".into(), vec![]));
    let (text, rules) = decode(&history, Circuit::default());
    assert!(
        rules.contains(&Rule::Busy) && text != "Hello",
        "{text} {rules:?}"
    );
}

#[test]
#[should_panic(expected = "write while busy")]
fn a_violation_fails_any_test() {
    Guest::boot("lcd.timing=fast", Circuit::default()).screen();
}
