//! Reports a panic or a CPU exception on the UART, the panel, HDMI and the LED, and restarts the board.
//!
//! Nothing here uses the heap or interrupts, since either may be what failed.

use core::arch::asm;
use core::fmt::{self, Write};
use core::hint::black_box;
use core::panic::PanicInfo;
use core::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use core::time::Duration;

use barelcd::Clock;
use barelcd_app::settings::{Hardware, Settings};
use barelcd_app::{Crash, show_fault_on};
use barelcd_kernel::cpu::{self, CriticalSectionCell};
use barelcd_kernel::exception::Exception;
use barelcd_kernel::timer::Timer;
use barelcd_kernel::{println, uart, watchdog};

use super::pins::{self, Pins};
use super::{hdmi, led, serial};

/// Time to read the panel.
const PAUSE: Duration = Duration::from_secs(5);

static PANEL: CriticalSectionCell<Option<Hardware>> = CriticalSectionCell::new(None);
/// Only loaded and stored, which also works before the MMU is on.
static FAULT_COUNT: AtomicU8 = AtomicU8::new(0);
static USES_HDMI: AtomicBool = AtomicBool::new(true);

/// From now on, faults also show on the panel of `settings`.
pub fn configure(settings: &Settings) {
    USES_HDMI.store(settings.hdmi, Ordering::Relaxed);
    PANEL.with(|panel| *panel = settings.hardware());
}

#[panic_handler]
fn on_panic(info: &PanicInfo<'_>) -> ! {
    let (path, line) = info
        .location()
        .map_or(("?", 0), |location| (location.file(), location.line()));
    let file = path.rsplit('/').next().unwrap_or(path);
    report(
        format_args!("panic: {path}:{line}: {}", info.message()),
        format_args!("PANIC"),
        format_args!("{file}:{line}"),
    )
}

pub extern "C" fn on_exception(vector: usize) -> ! {
    let exception = Exception::read(vector);
    let title = if exception.is_stack_overflow {
        "STACK"
    } else {
        "FAULT"
    };
    report(
        format_args!("{exception}"),
        format_args!("{title} {:08x}", exception.esr),
        format_args!("at {:x}", exception.elr),
    )
}

/// A fault within a report skips the step that may have caused it: first the displays, then the UART.
fn report(message: fmt::Arguments<'_>, title: fmt::Arguments<'_>, detail: fmt::Arguments<'_>) -> ! {
    cpu::mask_interrupts();
    // Its interrupt, left pending, would keep the pause from sleeping.
    pins::stop_pwm();
    // The report can take 11 s.
    watchdog::feed();
    let earlier_faults = FAULT_COUNT.load(Ordering::Relaxed);
    FAULT_COUNT.store(earlier_faults.saturating_add(1), Ordering::Relaxed);
    let mut timer = Timer::start();
    if earlier_faults < 2 {
        serial::drain();
        println!("\r\n# {message}\r\n# restarting in {} s", PAUSE.as_secs());
        uart::set_interrupts(false, false);
    }
    if earlier_faults == 0
        && let Some(hardware) = PANEL.with(Option::take).flatten()
    {
        let mut text = heapless::String::<80>::new();
        write!(
            text,
            "{title}{}{detail}",
            if hardware.module.geometry.rows() > 1 {
                '\n'
            } else {
                ' '
            }
        )
        .ok();
        show_fault_on(Pins::default(), timer, &hardware, &text);
    }
    if earlier_faults == 0 && USES_HDMI.load(Ordering::Relaxed) {
        let footer = format_args!("The board restarts in {} s.", PAUSE.as_secs());
        // SAFETY: this function does not return.
        unsafe { hdmi::show_fault(message, footer) };
    }
    if earlier_faults < 2 {
        led::flicker_until(timer.now() + PAUSE, timer);
    } else {
        timer.delay(PAUSE);
    }
    watchdog::reboot()
}

/// Causes a fault on purpose, for the `crash` command.
pub fn trigger(crash: Crash) {
    const UNMAPPED: usize = 0x0BAD_0000;
    match crash {
        Crash::Panic => panic!("asked for at the console"),
        // SAFETY: nothing is mapped there, so the load faults and never returns.
        Crash::Exception => unsafe { asm!("ldr xzr, [{}]", in(reg) UNMAPPED, options(nostack)) },
        Crash::StackOverflow => recurse(&[0; 256]),
    }
}

fn recurse(frame: &[u8; 256]) {
    if black_box(true) {
        recurse(&black_box(*frame));
    }
}
