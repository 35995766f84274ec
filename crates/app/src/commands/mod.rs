//! These are the commands' handlers. Each takes only the parts that it uses, and a command that is
//! refused has changed nothing. `app/execute.rs` calls them.

pub(crate) mod control;
pub(crate) mod draw;
pub(crate) mod overlay;
pub(crate) mod raw;
pub(crate) mod wiring;
