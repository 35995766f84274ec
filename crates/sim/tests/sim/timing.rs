//! Each minimum passes when met exactly, and fails one nanosecond short.

use barelcd_sim::{
    Circuit, Controller, Event, EventKind, GpioWrite, Origin, Register, Rule, Simulator, Speed,
    Start, Time, WhileBusy,
};

use crate::host::{BitBanger, MS, US, rules, running, with_e_pulled_down};

fn assert_minimum(circuit: Circuit, rule: Rule, minimum: u64, play: impl Fn(&mut BitBanger, u64)) {
    for (gap, expected) in [(minimum, vec![]), (minimum - 1, vec![rule])] {
        let mut host = BitBanger::new(circuit);
        play(&mut host, gap);
        assert_eq!(host.rules(), expected, "{rule:?} after {gap} ns");
    }
}

#[test]
fn bus_minima() {
    assert_minimum(running(), Rule::EnableHigh, 460, |host, gap| {
        host.set("E", true).wait(gap).set("E", false);
    });
    assert_minimum(running(), Rule::EnableCycle, 1200, |host, gap| {
        host.set("E", true)
            .wait(500)
            .set("E", false)
            .wait(gap - 500)
            .set("E", true);
    });
    assert_minimum(running(), Rule::RsSetup, 60, |host, gap| {
        host.set("RS", false).wait(gap).set("E", true);
    });
    assert_minimum(running(), Rule::DataSetup, 195, |host, gap| {
        host.set("E", true)
            .wait(500)
            .set("DB6", true)
            .wait(gap)
            .set("E", false);
    });
    assert_minimum(running(), Rule::DataHold, 20, |host, gap| {
        host.strobe(false, 0).wait(gap).set("DB4", true);
    });
    assert_minimum(running(), Rule::RsHold, 20, |host, gap| {
        host.strobe(false, 0).wait(gap).set("RS", true);
    });
}

#[test]
fn rs_may_not_change_while_e_is_high() {
    let mut host = BitBanger::new(running());
    assert_eq!(
        host.set("E", true).wait(US).set("RS", false).rules(),
        [Rule::RsHold]
    );
}

#[test]
fn a_violation_names_its_time_and_figures() {
    let mut host = BitBanger::new(running());
    host.wait(1_500 * US)
        .set("E", true)
        .wait(300)
        .set("E", false);
    let violation = host.sim.take_violations()[0];
    assert_eq!(
        violation.to_string(),
        "1.500300 ms: E pulse too short (300 ns, needs 460 ns)"
    );
}

#[test]
fn busy_times() {
    let (plain, vfd, oled) = (Controller::Hd44780, Controller::Vfd, Controller::Oled);
    let table = [
        (plain, Speed::Fast, [37, 41, 1_520, 1_520]),
        (plain, Speed::Safe, [53, 61, 4_100, 4_100]),
        (plain, Speed::Slow, [100, 110, 6_200, 6_200]),
        (vfd, Speed::Fast, [37, 41, 2_300, 1_520]),
        (oled, Speed::Safe, [53, 61, 6_200, 6_200]),
        (oled, Speed::Slow, [600, 600, 6_200, 6_200]),
    ];
    for (controller, speed, times) in table {
        let bytes = [(false, 0x06), (true, b'x'), (false, 0x01), (false, 0x02)];
        for ((rs, byte), micros) in bytes.into_iter().zip(times) {
            let circuit = Circuit {
                controller,
                speed,
                ..running()
            };
            assert_minimum(circuit, Rule::Busy, micros * US, |host, gap| {
                host.pause = gap - 100;
                host.byte(rs, byte).write(b"y");
            });
        }
    }
}

#[test]
fn waits_from_cold() {
    let cold = Circuit::default();
    for (controller, wait) in [(Controller::Hd44780, 40 * MS), (Controller::Vfd, 260 * MS)] {
        assert_minimum(
            Circuit { controller, ..cold },
            Rule::PowerOn,
            wait,
            |host, gap| {
                host.wait(gap - 100).nibble(3, 0);
            },
        );
    }
    assert_minimum(cold, Rule::StartUp, 4_100 * US, |host, gap| {
        host.wait(40 * MS).nibble(3, gap - 100).nibble(3, 0);
    });
    assert_minimum(cold, Rule::StartUp, 100 * US, |host, gap| {
        host.wait(40 * MS)
            .nibble(3, 5 * MS)
            .nibble(3, gap - 100)
            .nibble(3, 0);
    });
}

#[test]
fn a_byte_sent_while_busy_is_lost() {
    for while_busy in [WhileBusy::CountsNibble, WhileBusy::IgnoresNibble] {
        let mut host = BitBanger::new(Circuit {
            while_busy,
            ..running()
        });
        host.pause = 2_100 * US;
        assert_eq!(host.send(&[0x01]).write(b"A234").rows(), ["234", ""]);
        assert!(host.rules().contains(&Rule::Busy));
    }
}

#[test]
fn the_two_busy_models_differ_on_a_lone_nibble() {
    let rows = |while_busy| {
        let mut host = BitBanger::new(Circuit {
            while_busy,
            ..running()
        });
        host.pause = US;
        host.write(b"a").strobe(true, 0x50).wait(MS).pause = MS;
        host.write(b"B4").rows().remove(0)
    };
    assert_eq!(rows(WhileBusy::IgnoresNibble), "aB4");
    // 0x54 is lost, and the nibbles 2 and 3 then pair up.
    assert_eq!(rows(WhileBusy::CountsNibble), "a#");
}

#[test]
fn driving_a_pulled_up_e_low_strobes_once_and_is_no_violation() {
    let mut cold = BitBanger::as_wired(Circuit::default());
    cold.sim.record_transfers();
    assert_eq!(
        cold.set("RS", false)
            .set("E", false)
            .set("DB4", true)
            .rules(),
        []
    );
    assert_eq!(cold.sim.take_transfers()[0].origin, Origin::TakeOver);

    let mut warm = BitBanger::as_wired(Circuit {
        start: Start::EightBit,
        ..running()
    });
    assert_eq!(
        warm.set("E", false).nibble(3, 0).rules(),
        [Rule::Busy],
        "it must be waited out"
    );
}

#[test]
fn a_reset_in_mid_strobe_is_not_the_firmwares_fault() {
    let mut host = BitBanger::as_wired(running());
    host.set("E", false)
        .wait(MS)
        .set("RS", false)
        .wait(US)
        .set("E", true)
        .wait(10);
    host.sim.apply(&Event {
        time: Time::exact(host.now),
        kind: EventKind::Reset,
    });
    assert!(host.sim.level(5) && !host.sim.is_output(5));
    assert_eq!(host.wait(10).set("E", false).rules(), []);
    assert_eq!(host.sim.strobes(), 2);
}

#[test]
fn uncertain_times_are_checked_for_the_worst_case() {
    let pulse = |fall_earliest| {
        let mut sim = Simulator::with_circuit(with_e_pulled_down(running()));
        let writes = [
            (0, Register::Gpfsel(1), 0b001 << 6),
            (1000, Register::Gpset(0), 1 << 12),
            (fall_earliest, Register::Gpclr(0), 1 << 12),
        ];
        for (earliest, register, value) in writes {
            let time = Time {
                earliest,
                latest: earliest + 50,
            };
            sim.apply(&Event {
                time,
                kind: EventKind::Gpio(GpioWrite { register, value }),
            });
        }
        rules(&mut sim)
    };
    assert_eq!(pulse(1510), []);
    assert_eq!(pulse(1509), [Rule::EnableHigh]);
}

#[test]
fn untaken_violations_do_not_pile_up() {
    let mut host = BitBanger::new(running());
    for _ in 0..1500 {
        host.set("E", true).wait(10).set("E", false).wait(10 * MS);
    }
    assert_eq!(
        (host.sim.violation_count(), host.rules().len()),
        (1500, 1000)
    );
}
