//! Reads and replaces files on the board's SD card. Only barelcd's own crates use this API.
//!
//! | module | job |
//! | --- | --- |
//! | `storage`, `runtime` | run async code from the main loop, in short time slices |
//! | `sdhci` | the host controller: clock, commands and data |
//! | `card` | the SD protocol: initialization, and reading and writing one block |
//! | `fat` | FAT16 and FAT32: partition, allocation table, directories and the consistency check |
//! | `files` | the order of writes that keeps each file whole through a power cut |
//!
//! docs/internals/storage.md has the guarantees and their limits.

#![no_std]

extern crate alloc;

mod card;
mod error;
mod fat;
mod files;
mod host;
mod runtime;
mod sdhci;
mod storage;

pub use error::Error;
pub use fat::check_name;
pub use files::Files;
pub use host::Host;
pub use storage::{Progress, Storage, Task};
