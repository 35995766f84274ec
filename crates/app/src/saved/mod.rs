//! What the board keeps on its SD card across a restart: cmdline.txt, and a file of commands.
//!
//! These modules only compute and move the files' contents. `app/save.rs` decides when.

mod jobs;
mod queue;
pub mod startup;
mod text;

pub(crate) use jobs::{
    JobOutput, NetworkChange, Save, confirm_network, forget, read_startup, revert_network,
};
pub(crate) use queue::{JobId, JobQueue};

/// The file that `save` writes unless `lcd.startup` names another.
pub const STARTUP_FILE: &str = "barelcd-startup.txt";
/// The earlier network settings, while new ones are on trial.
pub const FALLBACK_FILE: &str = "barelcd-fallback.txt";
