//! Runs a test again, in new network, mount and PID namespaces.
//!
//! The network namespace has no link to the host. When the test ends, the kernel kills every
//! process that it started and deletes its devices.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs, thread};

use barelcd_tests::repository;

use crate::network::Network;

/// Holds the name of the host's network namespace, in the process that runs inside.
const OUTER_NAMESPACE: &str = "BARELCD_OUTER_NAMESPACE";
const NAMESPACES: [&str; 6] = [
    "--net",
    "--mount",
    "--pid",
    "--fork",
    "--kill-child",
    "--mount-proc",
];
const MAX_SECONDS: &str = "600";

/// The folder into which `scripts/setup lan` unpacks the peers.
pub fn peers_folder() -> PathBuf {
    repository().join("target/lan")
}

pub fn library_folder() -> PathBuf {
    peers_folder().join(format!("usr/lib/{}-linux-gnu", env::consts::ARCH))
}

pub fn run(test: fn(&mut Network)) {
    let own_namespace = fs::read_link("/proc/self/ns/net").unwrap_or_default();
    if let Some(outer) = env::var_os(OUTER_NAMESPACE) {
        assert!(
            own_namespace != outer && std::process::id() == 1,
            "not in a new namespace"
        );
        return test(&mut Network::new());
    }
    let name = thread::current().name().expect("a test's name").to_owned();
    if !peers_folder().is_dir() {
        return skip(&name, "the peers are not unpacked in target/lan");
    }
    let Some(user_options) = usable_user_options() else {
        return skip(
            &name,
            "this user may not make a network namespace with a tap device",
        );
    };
    let mut search: Vec<_> = ["usr/sbin", "usr/bin", "sbin", "bin"]
        .map(|folder| peers_folder().join(folder))
        .into();
    search.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    search.extend(["/usr/sbin", "/sbin"].map(PathBuf::from));
    let output = Command::new("timeout")
        .args(["--signal=KILL", MAX_SECONDS, "unshare"])
        .args(user_options)
        .args(NAMESPACES)
        .arg(env::current_exe().unwrap())
        .args([&name, "--exact", "--ignored", "--nocapture"])
        .env(OUTER_NAMESPACE, own_namespace)
        .env("PATH", env::join_paths(search).unwrap())
        .env("LD_LIBRARY_PATH", library_folder())
        .env("PYTHONPATH", peers_folder().join("python"))
        .env("no_proxy", "*")
        .env("NO_PROXY", "*")
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success() && printed.contains("1 passed"),
        "{}\n{printed}",
        output.status
    );
}

/// The options of `unshare` that give root's rights inside: a user namespace, or none for root.
fn usable_user_options() -> Option<&'static [&'static str]> {
    let choices: [&[&str]; 2] = [&["--user", "--map-root-user"], &[]];
    choices.into_iter().find(|options| {
        let mut probe = Command::new("unshare");
        probe.args(*options).args(NAMESPACES).args([
            "sh",
            "-c",
            "PATH=$PATH:/usr/sbin:/sbin; ip tuntap add tap0 mode tap",
        ]);
        probe.output().is_ok_and(|output| output.status.success())
    })
}

fn skip(test: &str, cause: &str) {
    assert!(
        env::var("CI").as_deref() != Ok("true"),
        "{cause}, and CI must run every test"
    );
    // `eprintln!` would be captured, and shown only if the test failed.
    _ = writeln!(io::stderr(), "\nWARNING: LEFT OUT {test}: {cause}");
}
