//! The command line of the kernel's build. Run it in the workspace's folder, through
//! scripts/kernel-cargo, which has the usage.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, process};

use barelcd_build::{Kernel, Result, Toolchain, Variant, size_report};

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("barelcd: error: {error}");
        ExitCode::FAILURE
    })
}

fn run() -> Result<ExitCode> {
    let root = env::current_dir()?;
    let kernel = Kernel {
        target_dir: root.join("target/kernel"),
        toolchain: Toolchain::find()
            .ok_or("no toolchain here can build the kernel. Run: scripts/setup kernel")?,
        root,
    };
    let mut args = env::args().skip(1).peekable();
    let (mut variant, mut output) = (Variant::Firmware, None);
    while let Some(option) = args.next_if(|arg| arg.starts_with("--")) {
        variant = match option.split_once('=') {
            Some(("--output", path)) => {
                output = Some(PathBuf::from(path));
                continue;
            }
            Some(("--program" | "--features", _)) if variant != Variant::Firmware => {
                return Err("give either a program or features: a program has none".into());
            }
            Some(("--program", name)) => Variant::program(&kernel.root, name)?,
            Some(("--features", list)) => Variant::firmware_with(list)?,
            _ => return Err(format!("unknown option {option}").into()),
        };
    }
    match args.next().as_deref() {
        None => {
            let built = kernel.build_variant(&variant, &[])?;
            let image = output.unwrap_or_else(|| variant.image_path());
            replace(&image.with_extension("elf"), &built.elf)?;
            replace(&image, &built.image)?;
        }
        Some("size") => {
            let built = kernel.build_variant(&variant, &[])?;
            let report = size_report(&built.elf, built.image.len());
            print!("{}", report.ok_or("the ELF file has no symbol table")?);
        }
        Some(subcommand) => {
            let status = kernel.cargo_for(&variant, subcommand).args(args).status()?;
            return Ok(u8::from(!status.success()).into());
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Renames the file into place, so that a QEMU starting now reads the old one or the new one, whole.
fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(());
    }
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let staged = format!("target/kernel/staged.{}", process::id());
    fs::write(&staged, contents)?;
    // target/ may be on another file system.
    if fs::rename(&staged, path).is_err() {
        fs::copy(&staged, path)?;
        fs::remove_file(&staged)?;
    }
    Ok(())
}
