//! Builds the kernel8.img that is embedded in lcdctl.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use barelcd_build::{Kernel, Result, Toolchain};

fn main() -> ExitCode {
    let Err(error) = embed() else {
        return ExitCode::SUCCESS;
    };
    eprintln!("barelcd: error: cannot make the image that lcdctl carries: {error}");
    ExitCode::FAILURE
}

fn embed() -> Result<()> {
    let root = barelcd_build::root_above(Path::new(&env::var("CARGO_MANIFEST_DIR")?));
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // Cargo marks its own checkouts so, and `cargo install --debug` must embed an image too.
    let is_installed = root.join(".cargo-ok").exists();
    if env::var("PROFILE")? == "debug" && !is_installed {
        // An edit must not cost a second kernel build. This lcdctl reads what `make` left instead.
        println!("cargo::rerun-if-changed=build.rs");
        return Ok(fs::write(out.join("kernel8.img"), [])?);
    }

    let made = Some(root.join("target/kernel")).filter(|folder| folder.is_dir());
    let kernel = Kernel {
        target_dir: made.unwrap_or(out.join("kernel")),
        toolchain: Toolchain::find_or_get(&root)?,
        root,
    };
    println!("cargo::rerun-if-env-changed=BARELCD_REVISION");
    for input in kernel.inputs()? {
        println!("cargo::rerun-if-changed={}", input.display());
    }
    let built = kernel.build(&["--locked"])?;
    Ok(fs::write(out.join("kernel8.img"), built.image)?)
}
