//! The flash that each driver takes on a Cortex-M0, from the programs in examples/size.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::targets::{Limit, Targets};

/// Each program, and what it is.
const PROGRAMS: [(&str, &str); 6] = [
    ("text", "barelcd, write and repair"),
    ("codes", "barelcd, write_codes and repair"),
    ("direct", "barelcd, Direct"),
    ("peer-hd44780-driver", "hd44780-driver"),
    ("peer-lcd", "lcd"),
    ("nothing", "no driver"),
];
/// Each line is a program and its limit in bytes.
const LIMITS: &str = include_str!("../../../examples/size/limits.txt");

pub fn report(targets: &mut Targets) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = root.join("target/examples");
    let status = Command::new(env!("CARGO"))
        .current_dir(root.join("examples/size"))
        .args(["build", "--quiet", "--locked", "--release", "--target-dir"])
        .arg(&folder)
        .status()?;
    ensure!(status.success(), "examples/size did not compile");

    println!("\nA whole program on a Cortex-M0     bytes of flash");
    let limits = LIMITS.lines().filter_map(|line| line.split_once(' '));
    for (program, name) in PROGRAMS {
        let elf = std::fs::read(folder.join("thumbv6m-none-eabi/release").join(program))?;
        let bytes = stored_bytes(&elf).with_context(|| format!("{program} is no 32-bit ELF"))?;
        println!("  {name:<33}{bytes:>14}");
        if let Some((_, limit)) = limits.clone().find(|(limited, _)| *limited == program) {
            let limit = Limit::AtMost(limit.parse()?);
            targets.require(format!("flash: {name}"), bytes as f64, limit);
        }
    }
    Ok(())
}

/// What the file holds for the segments that are loaded.
fn stored_bytes(elf: &[u8]) -> Option<usize> {
    const PT_LOAD: usize = 1;
    let word = |at| Some(u32::from_le_bytes(*elf.get(at..)?.first_chunk()?) as usize);
    elf.starts_with(b"\x7FELF\x01\x01").then_some(())?;
    let (table, count) = (word(0x1C)?, word(0x2C)? & 0xFFFF);
    (0..count)
        .map(|index| table + 0x20 * index)
        .filter(|&header| word(header) == Some(PT_LOAD))
        .map(|header| word(header + 0x10))
        .sum()
}
