//! The model must catch driver mistakes that QEMU accepts. Each test injects one.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::Poll;

use barelcd_usb::{Chip, DMA_SIZE};
use barelcd_usb_sim::{MS, Memory, SECOND};

use barelcd_test_kit::usb::rig::{DMA_ADDRESS, UsbBoard, UsbRig};

/// The rule that the model reports as broken during `work`, if any.
fn violation(work: impl FnOnce()) -> Option<String> {
    let panic = catch_unwind(AssertUnwindSafe(work)).err()?;
    let text = panic.downcast_ref::<&str>().map(ToString::to_string);
    text.or(panic.downcast_ref::<String>().cloned())
}

#[track_caller]
fn assert_caught(rule: &str, mistake: impl FnOnce(&mut UsbBoard)) {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    rig.board().controller.noise.nyets = 50;
    mistake(&mut rig.board());
    let violation = violation(|| {
        rig.wait_until_up();
        rig.exchange([60, 60, 1514, 1514]);
    });
    assert!(
        violation.as_ref().is_some_and(|it| it.contains(rule)),
        "{violation:?}"
    );
}

/// Clears `bits` of each value that is written to one of the `registers`.
macro_rules! without {
    ($bits:expr, $registers:pat) => {
        |board: &mut UsbBoard| {
            board.on_write = |offset, value| match offset {
                $registers => value & !$bits,
                _ => value,
            }
        }
    };
}

#[test]
fn no_power_on() {
    assert_caught("without power", |board| board.power = |_| Poll::Ready(true));
}

#[test]
fn dma_addresses_without_the_alias() {
    assert_caught("lacks the uncached alias", |board| {
        board.bus_address = DMA_ADDRESS
    });
    assert_caught("outside its memory", |board| board.bus_address -= 64);
}

#[test]
fn no_cache_maintenance() {
    assert_caught("dirty cache line", |board| board.flush = |_, _| ());
    // Only before sending: all that is received comes in multiples of 64.
    assert_caught("stale cache line", |board| {
        board.flush = |memory, range| {
            if range.len() % 64 != 0 {
                memory.flush(range);
            }
        }
    });
}

#[test]
fn buffers_that_share_a_cache_line() {
    assert_caught("shares a cache line", |board| {
        board.controller.memory = Memory::new(DMA_ADDRESS + 32, DMA_SIZE);
        board.bus_address += 32;
    });
}

#[test]
fn dma_not_enabled() {
    assert_caught("DMA is not enabled", without!(0x20, 0x008));
}

#[test]
fn fifos_of_size_zero_on_top_of_each_other_or_not_flushed() {
    assert_caught("cannot hold a packet", without!(0xFFFF, 0x024));
    assert_caught("cannot hold a packet", without!(0xFFFF_0000, 0x028));
    assert_caught("FIFOs overlap", without!(0xFFFF, 0x028));
    assert_caught("without a flush", without!(0x30, 0x010));
}

#[test]
fn data_toggles_not_carried_over() {
    assert_caught("toggle on endpoint 0x81", without!(0x6000_0000, 0x530));
    assert_caught("toggle on endpoint 0x2", without!(0x6000_0000, 0x550));
}

#[test]
fn no_ping_after_a_nyet() {
    assert_caught("without a PING", without!(0x8000_0000, 0x550));
}

#[test]
fn host_mode_not_forced() {
    assert_caught("before host mode", |board| {
        without!(0x2000_0000, 0x00C)(board);
        board.on_read = |offset, value| value | u32::from(offset == 0x014);
    });
}

#[test]
fn the_port_register_written_back_as_read() {
    assert_caught("disables the port", |board| {
        board.on_write = |offset, value| value | u32::from(offset == 0x440) << 2;
    });
}

#[test]
fn a_hub_whose_ports_get_no_power() {
    assert_caught("read without power", |board| {
        // SET_FEATURE(PORT_POWER) becomes CLEAR_FEATURE.
        board.on_store = |bytes| {
            if let [0x23, request @ 3, 8, ..] = bytes {
                *request = 1;
            }
        }
    });
}

#[test]
fn any_wait_of_the_bus_left_out() {
    let mut violations = BTreeSet::new();
    for skipped in 0..16 {
        let mut rig = UsbRig::pi(Chip::Lan9514);
        let mut waits = 0;
        violations.extend(violation(|| {
            while rig.now() < SECOND {
                let wait = rig.poll();
                // A longer one is the timeout of a transfer.
                let is_delay = (10 * MS..200 * MS).contains(&wait);
                if is_delay && waits == skipped {
                    rig.clock_offset += wait;
                }
                waits += usize::from(is_delay);
                rig.sleep(SECOND);
            }
        }));
    }
    let rules = [
        "a device had no time to recover from a new address",
        "a device had no time to recover from a reset",
        "a hub's port was read before its power was good",
        "a port was reset without 100 ms of debounce",
        "the root port's reset was shorter than 50 ms",
    ];
    assert_eq!(violations, rules.map(String::from).into());
}
