//! The trace parser, on both wordings.

use barelcd_sim::{Circuit, Event, EventKind, GpioWrite, Register, Simulator, Time, Trace};

const OLD: &str = "\
arm_gt_tval_write gt_tval_write: timer 0 value 0xa
arm_gt_recalc gt recalc: timer 0 irqstate 0 next tick 0x6e
arm_gt_recalc gt recalc: timer 0 irqstate 0 next tick 0xffffffffffffffff
memory_region_ops_write cpu 0 mr 0x55d0 addr 0x3f20001c value 0x20 size 4 name 'bcm2835_gpio'
memory_region_ops_write cpu -1 mr 0x55d0 addr 0x3f20001c value 0x10 size 4 name 'bcm2835_gpio'
memory_region_ops_write cpu 0 mr 0x55e0 addr 0x3f201000 value 0x3e size 4 name 'pl011'
memory_region_ops_write cpu 0 mr 0x55e0 addr 0x3f201044 value 0x50 size 4 name 'pl011'
arm_gt_tval_write gt_tval_write: timer 0 value 0x1
arm_gt_recalc gt recalc: timer 0 irqstate 0 next tick 0x71
";

fn events(trace: &str) -> Vec<Event> {
    Trace::new(trace.as_bytes(), 20_000_000)
        .map(Result::unwrap)
        .collect()
}

fn stores(trace: &str) -> Vec<Event> {
    let mut events = events(trace);
    events.retain(|event| !matches!(event.kind, EventKind::Wait { .. } | EventKind::Clock));
    events
}

#[test]
fn a_store_lies_between_an_expiry_and_the_next_arming() {
    // From tick 110 to the end of tick 112.
    let time = Time {
        earliest: 5_500,
        latest: 5_650,
    };
    let write = GpioWrite {
        register: Register::Gpset(0),
        value: 0x20,
    };
    let expected = [
        Event {
            time,
            kind: EventKind::Gpio(write),
        },
        Event {
            time,
            kind: EventKind::Uart(b'>'),
        },
    ];
    assert_eq!(stores(OLD), expected);
    assert_eq!(write.to_string(), "GPSET0 0x00000020");
}

#[test]
fn the_virtual_timer_timestamps_a_store_and_cuts_a_wait_short() {
    let trace = "\
memory_region_ops_write cpu 0 mr 0x55d0 addr 0x3f20001c value 0x20 size 4 name 'bcm2835_gpio'
arm_gt_tval_write gt_tval_write: timer 1 value 0x64
arm_gt_recalc gt recalc: timer 1 irqstate 0 next tick 0x6e
arm_gt_tval_write gt_tval_write: timer 0 value 0x3e8
arm_gt_recalc gt recalc: timer 0 irqstate 0 next tick 0x3fc
";
    let events = events(trace);
    assert_eq!(events[0].time.latest, 550);
    assert_eq!(events[1].kind, EventKind::Wait { until: 5_500 });
}

#[test]
fn newer_wording_and_host_timestamps_read_the_same() {
    let newer = OLD.replace("irqstate 0 ", "").replace(
        "ffff\n",
        "ffff\narm_gt_update_irq gt_update_irq: timer 0 irqstate 1\narm_gt_imask_toggle gt_ctl_write: timer 0 IMASK toggle\n",
    );
    assert_eq!(events(&newer), events(OLD));
    let stamped: String = OLD
        .lines()
        .map(|line| format!("4242@1700000000.000001:{line}\n"))
        .collect();
    assert_eq!(events(&stamped), events(OLD));
}

#[test]
fn a_wait_cut_short_does_not_count_as_time_passed() {
    let interrupted: String = OLD
        .lines()
        .filter(|line| !line.ends_with("ffff"))
        .map(|line| format!("{line}\n"))
        .collect();
    assert_eq!(stores(&interrupted)[0].time.earliest, 5_000);
}

#[test]
fn a_last_half_line_is_dropped() {
    let cut = &OLD[..OLD.find("0x20 size").unwrap() + 3];
    assert_eq!(stores(cut), []);
}

#[test]
fn a_guest_without_a_timer_is_still_streamed() {
    let store = OLD.lines().nth(3).unwrap();
    let text = format!("{store}\n").repeat(70_000);
    let mut unread = text.as_bytes();
    assert!(Trace::new(&mut unread, 20_000_000).next().is_some());
    assert!(!unread.is_empty());
}

fn store(address: &str, value: &str) -> String {
    format!("memory_region_ops_write cpu 0 mr 0x1 addr {address} value {value} size 4\n")
}

/// Its level after each store.
fn gpio_23(stores: &[String]) -> Vec<bool> {
    let mut sim = Simulator::with_circuit(Circuit::default());
    let levels = events(&stores.concat()).into_iter().map(|event| {
        sim.apply(&event);
        sim.level(23)
    });
    levels.collect()
}

#[test]
fn pulls_follow_gppud_and_a_reset_restores_them() {
    let trace = [
        store("0x3f200094", "0x2"),
        store("0x3f200098", "0x800000"),
        store("0x3f10001c", "0x5a000020"),
    ];
    assert_eq!(gpio_23(&trace), [false, true, false]);
}

#[test]
fn a_pi_4s_addresses_read_the_same() {
    assert_eq!(events(&OLD.replace("addr 0x3f", "addr 0xfe")), events(OLD));
}

#[test]
fn a_pi_4s_pulls_ignore_gppud_and_have_1_for_up() {
    let trace = [
        store("0xfe200094", "0x2"),
        store("0xfe200098", "0x800000"),
        store("0xfe2000e8", "0x4000"),
        store("0xfe2000e8", "0x8000"),
        store("0xfe2000e8", "0x4000"),
        store("0xfe10001c", "0x5a000020"),
    ];
    assert_eq!(gpio_23(&trace), [false, false, true, false, true, false]);
}
