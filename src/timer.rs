//! The ARM generic timer: 19.2 MHz on a Pi 3, 54 MHz on a Pi 4, 62.5 MHz in QEMU.
//!
//! A small program needs only the `delay_` functions, or [`Delay`] for a driver. [`Timer`] also tells
//! the time and sleeps until a deadline.
//!
//! Every wait loads CNTP_TVAL and watches it expire, rather than reading the counter in a loop.
//! That lets the core sleep, and QEMU can trace it, which timestamps each pin's edge from outside.

use core::hint::black_box;
use core::num::NonZeroU32;
use core::time::Duration;

use aarch64_cpu::asm::barrier::{SY, dsb, isb};
use aarch64_cpu::asm::wfi;
use aarch64_cpu::registers::{
    CNTFRQ_EL0, CNTP_CTL_EL0, CNTP_CVAL_EL0, CNTP_TVAL_EL0, CNTPCT_EL0, Readable, Writeable,
};
use barelcd::{Clock, Instant};
use embedded_hal::delay::DelayNs;

use crate::chip::Chip;
use crate::cpu::without_interrupts;
use crate::tick_rate::TickRate;

/// CNTP_TVAL is a signed 32-bit number.
const MAX_WAIT_TICKS: u64 = i32::MAX as u64;
/// 3.4 ms on a Pi 3, and 1.2 ms on a Pi 4. A longer wait sleeps.
const MAX_SPIN_TICKS: u64 = 1 << 16;

/// Waits for at least `nanos` nanoseconds.
pub fn delay_ns(nanos: u32) {
    delay(nanos.into());
}

/// Waits for at least `micros` microseconds.
pub fn delay_us(micros: u32) {
    delay(1_000 * u64::from(micros));
}

/// Waits for at least `millis` milliseconds.
pub fn delay_ms(millis: u32) {
    delay(1_000_000 * u64::from(millis));
}

fn delay(nanos: u64) {
    // One tick more, as the current one may be nearly over.
    let mut ticks = tick_rate().ticks(nanos) + 1;
    while ticks > MAX_SPIN_TICKS {
        let step = ticks.min(MAX_WAIT_TICKS);
        load(step);
        let expiry = CNTP_CVAL_EL0.get();
        while count() < expiry {
            without_interrupts(wait_for_interrupt);
        }
        ticks -= step;
    }
    arm(ticks);
    spin(CNTP_CVAL_EL0.get());
}

/// The `delay_` functions, for drivers that take an embedded-hal delay.
#[derive(Clone, Copy)]
pub struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, nanos: u32) {
        delay_ns(nanos);
    }

    fn delay_us(&mut self, micros: u32) {
        delay_us(micros);
    }

    fn delay_ms(&mut self, millis: u32) {
        delay_ms(millis);
    }
}

/// A [`Clock`] on the generic timer.
#[derive(Clone, Copy)]
pub struct Timer {
    rate: TickRate,
    /// The ticks in 2^32 ns, rounded up. With it a short delay needs no division, which would make an edge late.
    scale: u64,
}

impl Timer {
    /// Enables the timer, with its interrupt masked.
    pub fn start() -> Self {
        CNTP_CTL_EL0.write(CNTP_CTL_EL0::ENABLE::SET + CNTP_CTL_EL0::IMASK::SET);
        Self::running()
    }

    /// The timer that [`Self::start`] has enabled.
    pub fn running() -> Self {
        let rate = tick_rate();
        let scale = rate.ticks(1 << 32);
        Self { rate, scale }
    }

    /// Sleeps until `deadline` or an interrupt, unless `has_work`. The timer's interrupt must be
    /// routed to this core.
    ///
    /// `has_work` runs with interrupts masked, so none can arrive between it and the sleep.
    pub fn sleep(self, deadline: Option<Instant>, has_work: impl FnOnce() -> bool) {
        let ticks = deadline.map_or(MAX_WAIT_TICKS, |deadline| self.ticks_until(deadline));
        without_interrupts(|| {
            if ticks > 1 && !has_work() {
                arm(ticks);
                wait_for_interrupt();
            }
        });
    }

    // Out of line, so that a short wait needs no stack frame.
    #[inline(never)]
    fn sleep_until(self, deadline: Instant) {
        while self.ticks_until(deadline) > 0 {
            self.sleep(Some(deadline), || false);
        }
        // Like any other wait it ends in an expiry, which timestamps the next edge.
        self.wait_ticks(1);
    }

    /// Waits for about a second at most. Returns when it began, as the timer itself recorded it.
    ///
    /// That timestamps the edge just made, so each instruction before the load slows a bus's clock.
    fn wait_ticks(self, ticks: u64) -> Instant {
        load(ticks);
        let expiry = CNTP_CVAL_EL0.get();
        // Computed while the timer runs: the compiler would defer it until the next edge is due.
        let start = black_box(self.end_of_tick(expiry - ticks));
        spin(expiry);
        start
    }

    #[inline(always)]
    pub fn ticks_until(self, deadline: Instant) -> u64 {
        self.rate.ticks(deadline.as_nanos()).saturating_sub(count())
    }

    /// A count was read at some time within its tick, so the tick's end is the time rounded up.
    fn end_of_tick(self, count: u64) -> Instant {
        Instant::from_nanos(self.rate.nanos(count + 1))
    }
}

impl Clock for Timer {
    fn now(&mut self) -> Instant {
        self.end_of_tick(count())
    }

    fn wait_until(&mut self, deadline: Instant) {
        let ticks = self.ticks_until(deadline);
        if ticks > MAX_SPIN_TICKS {
            return self.sleep_until(deadline);
        }
        arm(ticks);
        spin(CNTP_CVAL_EL0.get());
    }

    // Inlined, so that a constant duration becomes ticks in a few instructions.
    #[inline(always)]
    fn delay(&mut self, duration: Duration) -> Instant {
        if duration.as_secs() > 0 {
            let start = self.now();
            self.wait_until(start + duration);
            return start;
        }
        // One tick more to round up, and another as the first may be nearly over.
        self.wait_ticks(((u64::from(duration.subsec_nanos()) * self.scale) >> 32) + 2)
    }
}

/// Polls a device until `is_ready`, and returns whether that happened within `timeout_ms`.
pub fn poll_until(timeout_ms: u32, mut is_ready: impl FnMut() -> bool) -> bool {
    let deadline = count() + u64::from(tick_rate().0.get()) * u64::from(timeout_ms) / 1000;
    while !is_ready() {
        if count() > deadline {
            return false;
        }
    }
    true
}

fn tick_rate() -> TickRate {
    // A boot stub may leave CNTFRQ unset.
    let hertz = NonZeroU32::new(CNTFRQ_EL0.get() as u32);
    TickRate(hertz.unwrap_or_else(|| Chip::current().crystal_hertz()))
}

fn count() -> u64 {
    // Without this the core may read the counter early.
    isb(SY);
    CNTPCT_EL0.get()
}

/// Makes the timer expire in `ticks`, or as near to that as it can.
fn arm(ticks: u64) {
    load(ticks.clamp(1, MAX_WAIT_TICKS));
}

#[inline(always)]
fn load(ticks: u64) {
    CNTP_TVAL_EL0.set(ticks);
    isb(SY);
}

/// Just after the timer is loaded, ISTATUS may still show the previous expiry, so the count must
/// agree. A count that is read early is only ever too low, so it needs no barrier.
#[inline(always)]
fn spin(expiry: u64) {
    while !CNTP_CTL_EL0.is_set(CNTP_CTL_EL0::ISTATUS) || CNTPCT_EL0.get() < expiry {}
}

/// Call with interrupts masked. A pending one ends `wfi` all the same, without being taken.
fn wait_for_interrupt() {
    CNTP_CTL_EL0.write(CNTP_CTL_EL0::ENABLE::SET);
    isb(SY);
    dsb(SY);
    wfi();
    CNTP_CTL_EL0.write(CNTP_CTL_EL0::ENABLE::SET + CNTP_CTL_EL0::IMASK::SET);
    isb(SY);
}
