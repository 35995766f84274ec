//! The firmware's entry point and main loop. `barelcd_kernel` provides board support, `barelcd_app`
//! provides the behaviour, and `firmware/` adapts one to the other.

#![no_std]
#![no_main]

mod firmware;

use barelcd::Clock;
use barelcd_app::App;
use barelcd_app::settings::{DEFAULT_BAUD, Settings};
use barelcd_kernel::timer::Timer;
use barelcd_kernel::{cpu, entry, interrupts, memory, uart, watchdog};

use firmware::board::Pi;
use firmware::command_line::{self, CommandLine};
use firmware::network::Network;
use firmware::status_outputs::StatusOutputs;
use firmware::supervisor::Supervisor;
use firmware::{fault, heap, pins, reload, serial};

entry!(kind: Firmware, main: main, interrupt: on_interrupt, exception: fault::on_exception);

/// boot/entry.s calls this on core 0, with a stack and a zeroed BSS.
extern "C" fn main(boot_argument: usize, boot_source: usize) -> ! {
    // 1. Initialize what the fault handler uses: the timer, its interrupt and the UART.
    let mut timer = Timer::start();
    watchdog::feed();
    interrupts::route();
    let uart_clock = uart::clock();
    uart::init(uart_clock, DEFAULT_BAUD);

    // 2. Copy cmdline.txt, before the MMU unmaps the boot firmware's memory.
    let command_line = CommandLine::read(boot_argument);
    memory::enable_mmu();
    heap::init();
    reload::record_boot_source(boot_source);

    // 3. Apply the settings.
    if command_line.is_none() {
        serial::send(command_line::MISSING_WARNING);
    }
    let (settings, problems) =
        Settings::parse(command_line.as_ref().map_or(&[], CommandLine::bytes));
    if settings.baud != DEFAULT_BAUD {
        uart::init(uart_clock, settings.baud);
    }
    fault::configure(&settings);
    serial::enable_buffering();
    cpu::unmask_interrupts();

    // 4. Start the panel, then the LED and HDMI, then the network.
    let mut app = App::new(Pi::new(timer), settings, problems);
    let mut status_outputs = StatusOutputs::start(&app);
    let mut network = Network::start(&mut app);
    let mut supervisor = Supervisor::start(&mut app, reload::is_trial());

    // 5. Each part does a little work and returns its next deadline. Sleep until the earliest.
    loop {
        let deadline = app.poll();
        let deadline = network.poll(&mut app, timer, deadline);
        let now = timer.now();
        let deadline = status_outputs.poll(&mut app, now, deadline);
        let deadline = supervisor.poll(now, deadline);
        network.with_wake_interrupt(|| {
            timer.sleep(deadline, || app.wants_input() && serial::has_input())
        });
    }
}

/// Only the backlight PWM's and the UART's interrupts are ever taken. Others only wake the core.
extern "C" fn on_interrupt() {
    pins::service_pwm();
    serial::service();
    interrupts::acknowledge();
}
