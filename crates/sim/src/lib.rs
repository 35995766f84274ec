//! A pin-level simulator of the HD44780. It checks the firmware, so it shares no code with it.
//!
//! A [`Simulator`] of a [`Circuit`] takes pin changes from QEMU's [`Trace`], from a logic analyser,
//! or straight from a test. It reports what the panel shows ([`VisibleScreen`]), what each byte did
//! ([`Transfer`]), and which rules were broken ([`Violation`]). All times are nanoseconds.
//!
//! ```no_run
//! use barelcd_sim::{Circuit, Qemu, Simulator};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let mut machine = Qemu::new("kernel8.img").append("lcd.text=Hello").launch()?;
//! let mut uart = machine.uart()?;
//! std::thread::spawn(move || std::io::copy(&mut uart, &mut std::io::sink()));
//!
//! let mut sim = Simulator::with_circuit(Circuit::default());
//! for event in machine.take_trace().into_iter().flatten() {
//!     sim.apply(&event?);
//!     if sim.screen().text()[0].starts_with("Hello") {
//!         break;
//!     }
//! }
//! assert_eq!(sim.take_violations(), []);
//! # Ok(())
//! # }
//! ```

// Windows cannot launch QEMU, so some helpers have no caller there.
#![cfg_attr(not(unix), allow(dead_code))]

mod bus;
mod capture;
mod charset;
mod circuit;
mod compat;
mod fault;
mod geometry;
mod gpio;
mod history;
mod log;
mod panel;
mod pwm;
mod qemu;
mod screen;
mod simulator;
mod time;
mod transfer;
mod violation;

pub use capture::{Capture, CaptureError, Probe, Recorder, Replay, Sample};
pub use charset::Charset;
pub use circuit::{
    BacklightPins, BackpackPins, Circuit, Controller, DataPins, I2cChip, I2cPins, PanelWiring,
    Spartan, Speed, Start, WhileBusy,
};
#[allow(deprecated)]
pub use compat::{
    Assembly, Frame, Rom, Setup, Sight, TimedFrame, Traces, Wiring, differences,
    longest_difference, settled_frames,
};
pub use fault::{Fault, When};
pub use geometry::Geometry;
#[doc(hidden)]
pub use gpio::PinState;
pub use gpio::{Drive, GpioWrite, Register};
pub use history::{TimedScreen, longest_mismatch, mismatches, settled_screens};
#[doc(hidden)]
pub use qemu::CardImage;
pub use qemu::{Event, EventKind, Model, Trace, find_qemu};
#[cfg(unix)]
pub use qemu::{Lan, Machine, Qemu, QemuError, Screenshot};
pub use screen::{Backlight, Cursor, LowerHalf, Pixels, VisibleScreen};
pub use simulator::Simulator;
pub use time::{Moment, Nanos, Time};
pub use transfer::{BusByte, Meaning, Origin, Strobes, Transfer};
pub use violation::{Rule, Shortfall, Violation};
