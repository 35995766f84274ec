//! Prints to standard output, tolerating a closed pipe.

use std::io::{self, Write};

use anyhow::{Context, Result};

/// A reader that has seen enough, such as `head`, is no failure.
pub fn print_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
    let mut output = io::stdout().lock();
    let mut lines = lines.into_iter();
    match lines.try_for_each(|line| writeln!(output, "{}", line.as_ref())) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}
