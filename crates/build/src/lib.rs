//! The kernel's build. `make` and lcdctl's build script both use it, so their images are
//! the same. It needs no shell and no objcopy, and has no third-party dependency to compile first.

mod elf;
mod process;
mod revision;
mod size;
mod toolchain;
mod variant;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use barelcd_loader::header;

#[doc(hidden)]
pub use size::size_report;
use toolchain::TARGET;
pub use toolchain::Toolchain;
#[doc(hidden)]
pub use variant::Variant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The kernel's source folder, its build folder and its toolchain.
pub struct Kernel {
    pub root: PathBuf,
    pub target_dir: PathBuf,
    pub toolchain: Toolchain,
}

pub struct Built {
    /// With symbols, for gdb.
    pub elf: Vec<u8>,
    pub image: Vec<u8>,
}

impl Kernel {
    pub fn build(&self, options: &[&str]) -> Result<Built> {
        self.build_variant(&Variant::Firmware, options)
    }

    #[doc(hidden)]
    pub fn build_variant(&self, variant: &Variant, options: &[&str]) -> Result<Built> {
        // Variants share their output file, and cargo's own lock ends before that is read.
        fs::create_dir_all(&self.target_dir)?;
        let lock = fs::File::create(self.target_dir.join(format!("{}.lock", variant.binary())))?;
        // Some network file systems have no locks. Cargo goes on there too.
        _ = lock.lock();
        if !self
            .cargo_for(variant, "build")
            .args(options)
            .status()?
            .success()
        {
            return Err("the kernel did not compile".into());
        }
        let folder = self.target_dir.join(TARGET).join("release");
        let read = |binary: &str| -> Result<Built> {
            let elf = fs::read(folder.join(binary))?;
            let mut image =
                elf::flatten(&elf).ok_or("the linker's output is not a 64-bit ELF file")?;
            header::seal(&mut image);
            Ok(Built { elf, image })
        };
        let Built { elf, mut image } = read(variant.binary())?;
        if !matches!(variant, Variant::Program { .. }) {
            // `lcdctl load` takes the unpacker from the firmware's end.
            let unpacker = read("unpacker")?.image;
            image.resize(image.len().next_multiple_of(4), 0);
            image.extend([&unpacker[..], &(unpacker.len() as u32).to_le_bytes()].concat());
            header::seal(&mut image);
        }
        Ok(Built { elf, image })
    }

    /// Cargo on the kernel, for its target, with the flags that make the image reproducible.
    pub fn cargo(&self, subcommand: &str) -> Command {
        self.cargo_for(&Variant::Firmware, subcommand)
    }

    #[doc(hidden)]
    pub fn cargo_for(&self, variant: &Variant, subcommand: &str) -> Command {
        let mut cargo = self.toolchain.cargo(subcommand);
        cargo
            .current_dir(&self.root)
            .args(["--release", "--package", "barelcd-kernel"])
            .args(["--target", TARGET, "--target-dir"])
            .arg(&self.target_dir);
        variant.select(&mut cargo);
        // These are about the host's programs. From lcdctl's build script, the last two would reach
        // the build scripts of the kernel's dependencies.
        let prefixes = ["CARGO_PROFILE_", "CARGO_CFG_", "CARGO_FEATURE_"];
        for (name, _) in env::vars_os() {
            if (prefixes.iter()).any(|prefix| name.to_string_lossy().starts_with(prefix)) {
                cargo.env_remove(name);
            }
        }
        cargo
            .env_remove("CARGO_INCREMENTAL")
            .env_remove("RUSTC_WORKSPACE_WRAPPER")
            .env("CARGO_PROFILE_RELEASE_DEBUG", "true")
            .env("CARGO_PROFILE_RELEASE_STRIP", "false")
            .env(
                "CARGO_ENCODED_RUSTFLAGS",
                self.flags(subcommand).join("\x1F"),
            );
        match revision::of(&self.root) {
            Some(revision) => cargo.env(revision::VARIABLE, revision),
            None => cargo.env_remove(revision::VARIABLE),
        };
        cargo
    }

    /// What a build script must watch so that its image is never stale: all of the source, since a
    /// change to any tracked file shows in the revision.
    pub fn inputs(&self) -> Result<Vec<PathBuf>> {
        let is_output = |path: &PathBuf| {
            let names = [".git", "target", "dist", "kernel8.img", "kernel8.elf"];
            names.iter().any(|name| path.ends_with(name)) || self.target_dir.starts_with(path)
        };
        let mut inputs = revision::inputs(&self.root);
        for entry in fs::read_dir(&self.root)? {
            inputs.extend(Some(entry?.path()).filter(|path| !is_output(path)));
        }
        Ok(inputs)
    }

    fn flags(&self, subcommand: &str) -> Vec<String> {
        let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from);
        let cargo_home = cargo_home.or_else(|| Some(env::home_dir()?.join(".cargo")));
        // Panic messages hold source paths.
        let mut prefixes = vec![
            (self.root.clone(), ".".to_owned()),
            (self.root.join("src"), "src".to_owned()),
            self.toolchain.library(),
        ];
        prefixes.extend(cargo_home.map(|home| (home, "/cargo".to_owned())));
        // The last prefix that matches wins, and `cargo install` keeps the source in cargo's home.
        prefixes.sort_by_key(|(path, _)| path.as_os_str().len());

        let mut flags = vec![format!("-Clinker={}", self.toolchain.linker)];
        for (path, name) in prefixes {
            flags.push(format!("--remap-path-prefix={}={name}", path.display()));
        }
        // The Cortex-A53's erratum 835769 can corrupt a multiply-accumulate that follows a memory
        // access. rustc passes this feature on to LLVM with a warning that only -Awarnings silences,
        // so that is left to the build, and clippy still sees the rest.
        if matches!(subcommand, "build" | "rustc") {
            flags.push("-Ctarget-feature=+fix-cortex-a53-835769".into());
            flags.push("-Awarnings".into());
        }
        flags
    }
}

/// The workspace's folder, given that of one of its crates.
pub fn root_above(package: &Path) -> PathBuf {
    package.ancestors().nth(2).unwrap_or(package).to_owned()
}
