//! Finds a toolchain that can build the kernel. scripts/setup supplies one.

use std::error::Error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::process::stdout_of;

pub const TARGET: &str = "aarch64-unknown-none-softfloat";

pub struct Toolchain {
    cargo: OsString,
    environment: Vec<(&'static str, OsString)>,
    sysroot: PathBuf,
    commit: String,
    has_target: bool,
    pub(crate) linker: String,
}

impl Toolchain {
    /// The toolchain in use if it has the target; else Debian's, if set-up has unpacked it; else the
    /// one in use if it has the library's source.
    pub fn find() -> Option<Self> {
        let tool = |variable, name: &str| env::var_os(variable).unwrap_or(name.into());
        let default = Self::probe(tool("CARGO", "cargo"), tool("RUSTC", "rustc"), Vec::new());
        match default {
            Some(default) if default.has_target => Some(default),
            default => Self::unpacked().or(default),
        }
    }

    /// Gets a missing target as `make` does, but never with sudo.
    pub fn find_or_get(root: &Path) -> Result<Self, Box<dyn Error>> {
        if let Some(found) = Self::find() {
            return Ok(found);
        }
        let mut installer = Command::new(if cfg!(unix) { "bash" } else { "rustup" });
        if cfg!(unix) {
            let script = root.join("scripts/setup");
            installer
                .arg(script)
                .arg("kernel")
                .env("BARELCD_NO_SUDO", "1");
        } else {
            installer.args(["target", "add", TARGET]);
        }
        let status = installer.stdin(Stdio::null()).status();
        Self::find().ok_or_else(|| match status {
            Ok(status) if cfg!(unix) && !status.success() => "see the line above".into(),
            _ => format!("the kernel's Rust target is missing. Run: rustup target add {TARGET}")
                .into(),
        })
    }

    fn unpacked() -> Option<Self> {
        let named = env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
        let named = named.filter(|folder| folder.is_absolute());
        let cache = named.or_else(|| Some(env::home_dir()?.join(".cache")))?;
        let usr = cache.join("barelcd/toolchain/usr");
        let (bin, lib) = (usr.join("bin"), usr.join("lib"));
        let mut libraries = entries(&lib, |name| name.contains("-linux-"));
        libraries.push(lib);
        let environment = vec![
            ("PATH", prepend(vec![bin.clone()], "PATH")?),
            ("LD_LIBRARY_PATH", prepend(libraries, "LD_LIBRARY_PATH")?),
            ("RUSTC", bin.join("rustc").into()),
            ("CARGO", bin.join("cargo").into()),
        ];
        Self::probe(
            bin.join("cargo").into(),
            bin.join("rustc").into(),
            environment,
        )
    }

    fn probe(
        cargo: OsString,
        rustc: OsString,
        environment: Vec<(&'static str, OsString)>,
    ) -> Option<Self> {
        let query = |program: &OsString, option| {
            stdout_of(Command::new(program).arg(option).envs(environment.clone()))
        };
        let sysroot = PathBuf::from(query(&rustc, "--print=sysroot")?);
        let version = query(&rustc, "-vV")?;
        let field = |name| version.lines().find_map(|line| line.strip_prefix(name));
        let rustlib = sysroot.join("lib/rustlib");
        let core = entries(&rustlib.join(TARGET).join("lib"), |name| {
            name.starts_with("libcore-")
        });
        if core.is_empty() && !rustlib.join("src/rust/library/core/Cargo.toml").is_file() {
            return None;
        }
        // Distributions leave rust-lld out, or make it a link to a package of its own.
        let own = rustlib.join(field("host: ")?).join("bin");
        let linker = [(own, "rust-lld"), (sysroot.join("bin"), "ld.lld-")]
            .iter()
            .flat_map(|(folder, start)| entries(folder, |name| name.starts_with(start)))
            .find(|path| path.is_file())
            .and_then(|path| Some(path.file_name()?.to_str()?.to_owned()))
            .or_else(|| query(&"ld.lld".into(), "--version").map(|_| "ld.lld".into()))?;
        Some(Self {
            cargo,
            commit: field("commit-hash: ")?.to_owned(),
            has_target: !core.is_empty(),
            environment,
            sysroot,
            linker,
        })
    }

    pub(crate) fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = Command::new(&self.cargo);
        cargo.arg(subcommand).envs(self.environment.clone());
        if !self.has_target {
            // build-std is unstable; this opens it on a stable compiler.
            cargo
                .arg("-Zbuild-std=core,alloc")
                .env("RUSTC_BOOTSTRAP", "1");
        }
        cargo
    }

    /// Where the library's source is, and the name that it has in a toolchain without rust-src.
    pub(crate) fn library(&self) -> (PathBuf, String) {
        let source = self.sysroot.join("lib/rustlib/src/rust");
        (source, format!("/rustc/{}", self.commit))
    }
}

fn entries(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let entries = entries.filter(|entry| wanted(&entry.file_name().to_string_lossy()));
    entries.map(|entry| entry.path()).collect()
}

fn prepend(mut folders: Vec<PathBuf>, variable: &str) -> Option<OsString> {
    folders.extend(env::var_os(variable).iter().flat_map(env::split_paths));
    env::join_paths(folders).ok()
}
