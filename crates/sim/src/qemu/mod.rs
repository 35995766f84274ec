//! Runs a kernel image in QEMU, and watches its pins from outside.

mod card;
#[cfg(unix)]
mod lan;
#[cfg(unix)]
mod launch;
#[cfg(unix)]
mod machine;
mod model;
#[cfg(unix)]
mod process;
mod program;
#[cfg(unix)]
mod qmp;
#[cfg(unix)]
mod restart;
#[cfg(unix)]
mod screenshot;
mod trace;

pub use self::card::CardImage;
#[cfg(unix)]
pub use self::lan::Lan;
#[cfg(unix)]
pub use self::launch::{Qemu, QemuError};
#[cfg(unix)]
pub use self::machine::Machine;
pub use self::model::Model;
pub use self::program::find_qemu;
#[cfg(unix)]
pub use self::screenshot::Screenshot;
pub use self::trace::{Event, EventKind, Trace};
