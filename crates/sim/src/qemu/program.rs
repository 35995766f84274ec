//! Finds a QEMU: on PATH, then among those that set-up unpacked into the user's cache.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The system's release, and a newer one. scripts/setup fills them.
const UNPACKED: [&str; 2] = ["qemu", "qemu-backports"];

/// The first `program`, such as `qemu-system-arm`, that offers each of the machines and devices
/// named in `needs`, such as `raspi4b` and `usb-redir`.
pub fn find_qemu(program: &str, needs: &[&str]) -> Option<PathBuf> {
    let search = env::var_os("PATH").unwrap_or_default();
    find_in(env::split_paths(&search), cache(), program, needs)
}

fn find_in(
    search: impl Iterator<Item = PathBuf>,
    cache: Option<PathBuf>,
    program: &str,
    needs: &[&str],
) -> Option<PathBuf> {
    let unpacked =
        (cache.iter()).flat_map(|cache| UNPACKED.map(|qemu| cache.join(qemu).join("bin")));
    search
        .chain(unpacked)
        .map(|folder| folder.join(program))
        .find(|path| path.is_file() && offers(path, needs))
}

fn cache() -> Option<PathBuf> {
    let named = env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    let named = named.filter(|folder| folder.is_absolute());
    let folder = named.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(folder.join("barelcd"))
}

fn offers(program: &Path, needs: &[&str]) -> bool {
    if needs.is_empty() {
        return true;
    }
    let lists = ["-machine", "-device"].map(|option| {
        let mut command = Command::new(program);
        let answer = command.args([option, "help"]).stdin(Stdio::null()).output();
        answer.map_or(Vec::new(), |answer| answer.stdout)
    });
    let text = String::from_utf8_lossy(&lists.concat()).into_owned();
    let offered = |need: &&str| text.split([' ', '\n', '"']).any(|word| word == *need);
    needs.iter().all(offered)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// A shell writes it: a file that this process had open could be "busy" in another test's fork.
    fn fake_qemu(folder: &Path, listing: &str) -> PathBuf {
        let script = r#"mkdir -p "$1"; printf '#!/bin/sh\necho %s' "$2" >"$1/q"; chmod +x "$1/q""#;
        let mut shell = Command::new("sh");
        shell.args(["-c", script, "sh"]).arg(folder).arg(listing);
        assert!(shell.status().unwrap().success());
        folder.join("q")
    }

    #[test]
    fn the_first_qemu_with_all_that_is_needed_is_chosen() {
        let home = tempfile::tempdir().unwrap();
        let at = |folder| home.path().join(folder);
        let system = fake_qemu(&at("bin"), "raspi3b");
        let unpacked = fake_qemu(&at("qemu/bin"), r#"raspi3b name \"usb-redir\","#);
        let newer = fake_qemu(&at("qemu-backports/bin"), "raspi3b raspi4b");
        let find = |folder, needs| find_in([at(folder)].into_iter(), Some(at("")), "q", needs);

        assert_eq!(find("bin", &[]), Some(system));
        assert_eq!(find("empty", &[]), Some(unpacked.clone()));
        assert_eq!(find("bin", &["usb-redir"]), Some(unpacked));
        assert_eq!(find("bin", &["raspi4b"]), Some(newer));
        assert_eq!(find("bin", &["raspi4b", "usb-redir"]), None);
        assert_eq!(find("bin", &["raspi4"]), None);
    }
}
