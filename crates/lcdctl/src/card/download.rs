//! Downloads the Raspberry Pi's boot firmware into the user's cache.
//!
//! curl does the transfer. It comes with Windows 10, macOS and nearly every Linux, and it uses the
//! system's certificates and proxy settings.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};

use super::boards::BOARDS;

/// The release `stable_20240124` of github.com/raspberrypi/firmware.
const COMMIT: &str = "d4a1760a76873c467e99a5a27f98815e65fb9a55";
const REPOSITORY_URL: &str = "https://raw.githubusercontent.com/raspberrypi/firmware";
/// Replaces [`REPOSITORY_URL`], for a mirror.
const URL_VARIABLE: &str = "LCDCTL_FIRMWARE_URL";
/// The licence must accompany the firmware. The boot firmware reads a Pi 3's device tree if it is there.
const OTHER_FILES: [&str; 3] = [
    "LICENCE.broadcom",
    "bcm2710-rpi-3-b.dtb",
    "bcm2710-rpi-3-b-plus.dtb",
];
const MAX_FILE_BYTES: u64 = 8 << 20;
const MAX_SECONDS_PER_FILE: &str = "600";
const ADVICE: &str =
    "Try again, or name a folder that has the boot firmware, such as a Raspberry Pi OS card";

/// Returns the cache's folder with the boot firmware, and first downloads the files that it lacks.
pub fn cached_firmware() -> Result<PathBuf> {
    let folder = cache_folder()?.join(format!("boot-firmware-{}", &COMMIT[..12]));
    let names: BTreeSet<_> = BOARDS
        .iter()
        .flat_map(|board| {
            board.soc.pairs[0]
                .into_iter()
                .chain(board.soc.loader)
                .chain(board.device_tree)
        })
        .chain(OTHER_FILES)
        .collect();
    let missing: Vec<_> = names
        .into_iter()
        .filter(|name| check_file(name, &folder.join(name)).is_err())
        .collect();
    if missing.is_empty() {
        println!(
            "Using the Raspberry Pi's boot firmware in {}",
            folder.display()
        );
        return Ok(folder);
    }
    let mirror = env::var(URL_VARIABLE).ok().filter(|url| !url.is_empty());
    let url = format!(
        "{}/{COMMIT}/boot",
        mirror
            .as_deref()
            .unwrap_or(REPOSITORY_URL)
            .trim_end_matches('/')
    );
    println!("Downloading the Raspberry Pi's boot firmware from {url}");
    println!(
        "It is Broadcom's; its terms are in LICENCE.broadcom, in {}",
        folder.display()
    );
    fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    for name in missing {
        println!("  {name}");
        download(&url, name, &folder)
            .map_err(|cause| anyhow!("cannot download {name}: {cause:#}. {ADVICE}"))?;
    }
    Ok(folder)
}

fn cache_folder() -> Result<PathBuf> {
    let variable = if cfg!(windows) {
        "LOCALAPPDATA"
    } else {
        "XDG_CACHE_HOME"
    };
    let named = env::var_os(variable)
        .map(PathBuf::from)
        .filter(|folder| folder.is_absolute());
    let folder = named.or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(folder
        .with_context(|| format!("there is no home folder for the cache; set {variable}"))?
        .join("barelcd"))
}

/// The file gets its name only when it is complete, so an interrupted run leaves nothing wrong.
fn download(base_url: &str, name: &str, folder: &Path) -> Result<()> {
    let partial = tempfile::Builder::new()
        .prefix(".partial-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    let mut curl = Command::new("curl");
    curl.args([
        // It must come first. It skips .curlrc, whose options could add to the output.
        "--disable",
        "--fail",
        "--silent",
        "--show-error",
        "--location",
        "--proto-redir",
        "=https",
    ])
    .args([
        "--connect-timeout",
        "30",
        "--max-time",
        MAX_SECONDS_PER_FILE,
    ])
    .args(["--max-filesize", &MAX_FILE_BYTES.to_string()])
    .args(["--url", &format!("{base_url}/{name}")])
    .stdin(Stdio::null())
    .stdout(partial.as_file().try_clone()?)
    .stderr(Stdio::piped());
    let output = curl.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!("curl is not installed"),
        _ => anyhow!("cannot run curl: {error}"),
    })?;
    ensure!(
        output.status.success(),
        "{}",
        super::text::printable(String::from_utf8_lossy(&output.stderr).trim())
    );
    check_file(name, partial.path())?;
    partial
        .persist(folder.join(name))
        .map_err(|failure| failure.error)?;
    Ok(())
}

/// Rejects what is clearly not the file, such as a proxy's sign-in page.
fn check_file(name: &str, path: &Path) -> Result<()> {
    const DEVICE_TREE_MAGIC: &[u8] = b"\xD0\x0D\xFE\xED";
    ensure!(
        fs::metadata(path)?.len() <= MAX_FILE_BYTES,
        "it is over {} MiB",
        MAX_FILE_BYTES >> 20
    );
    let contents = fs::read(path)?;
    let is_plausible = match name.rsplit_once('.') {
        Some((_, "elf")) => contents.starts_with(b"\x7FELF"),
        Some((_, "dtb")) => contents.starts_with(DEVICE_TREE_MAGIC),
        _ => !contents.is_empty() && !contents.trim_ascii_start().starts_with(b"<"),
    };
    ensure!(
        is_plausible,
        "the server sent something else, such as a web page"
    );
    Ok(())
}
