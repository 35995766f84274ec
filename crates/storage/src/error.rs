//! The errors of the SD card and its file system, with their messages for users.

use alloc::string::String;
use core::fmt;

/// Why an operation on the card failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No card responds.
    NoCard,
    /// The named step did not finish in time.
    Timeout(&'static str),
    /// The controller or the card reported an error for a command, with this status register.
    Command {
        index: u8,
        status: u32,
    },
    /// A block did not read back as it was written.
    Verification {
        block: u32,
    },
    WriteProtected,
    /// The card or its file system is of the named kind, which this driver does not handle.
    Unsupported(&'static str),
    /// The file system has the named inconsistency.
    Damaged(&'static str),
    /// The card lacks the named file, so it may not be the one that the board started from.
    NotBarelcd(&'static str),
    Full,
    RootFolderFull,
    InvalidName,
    ReadOnlyFile(String),
    IsFolder(String),
    TooLarge {
        name: String,
        max_bytes: usize,
    },
    /// The card failed at or after the write that changes the named file.
    FailedAfterChange(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCard => f.write_str("no SD card responds; check that one is inserted"),
            Self::Timeout(step) => write!(f, "the SD card failed: timeout in {step}"),
            Self::Command { index, status } => {
                write!(f, "the SD card failed: command {index} ended with status 0x{status:08X}")
            }
            Self::Verification { block } => {
                write!(f, "the SD card failed: block {block} did not read back as written")
            }
            Self::WriteProtected => f.write_str("the SD card is write-protected"),
            Self::Unsupported(what) => write!(f, "the SD card is not supported: {what}"),
            Self::Damaged(what) => {
                write!(f, "the SD card's file system is damaged: {what}; repair it on a computer")
            }
            Self::NotBarelcd(what) => {
                write!(f, "the SD card has no {what}, so it is not written to")
            }
            Self::Full => f.write_str("the SD card is full"),
            Self::RootFolderFull => f.write_str("the SD card's root folder is full"),
            Self::InvalidName => f.write_str(
                "invalid file name; use 1 to 64 characters, none of \"*/:<>?\\|, and no dot or space at the end",
            ),
            Self::ReadOnlyFile(name) => write!(f, "{name} on the SD card is marked read-only"),
            Self::IsFolder(name) => write!(f, "{name} on the SD card is a folder"),
            Self::TooLarge { name, max_bytes } => {
                write!(f, "{name} on the SD card is over {max_bytes} bytes")
            }
            Self::FailedAfterChange(name) => {
                write!(f, "the SD card failed, and {name} may already have changed")
            }
        }
    }
}

impl core::error::Error for Error {}
