//! Checks the chips' models against independent drivers: Debian's U-Boot takes a lease and a file through each.

#![cfg(unix)]

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use barelcd_sim::find_qemu;
use barelcd_usb_sim::redirect::Redirected;
use barelcd_usb_sim::{Cable, Device, Function, Lan7800, Lan9514, Speed};

const IMAGE: &str = "../../target/u-boot/usr/lib/u-boot/rpi_3/u-boot.bin";
const PROMPT: &str = "\nU-Boot> ";
/// In wall time, and only ever reached by a failing test.
const TIMEOUT: Duration = Duration::from_secs(180);

struct UBoot {
    qemu: Child,
    output: Receiver<u8>,
}

impl UBoot {
    fn start(qemu: &Path, image: &Path, args: &[String]) -> Self {
        let mut qemu = Command::new(qemu)
            .args(["-M", "raspi3b", "-display", "none", "-monitor", "none"])
            .args(["-serial", "null", "-serial", "stdio", "-kernel"])
            .arg(image)
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, output) = mpsc::channel();
        let bytes = io::BufReader::new(qemu.stdout.take().unwrap()).bytes();
        thread::spawn(move || {
            bytes
                .map_while(Result::ok)
                .try_for_each(|it| sender.send(it))
        });
        let mut u_boot = Self { qemu, output };
        u_boot.read_until("Hit any key");
        u_boot.run("");
        u_boot
    }

    fn read_until(&mut self, end: &str) -> String {
        let (deadline, mut text) = (Instant::now() + TIMEOUT, String::new());
        while !text.ends_with(end) {
            let timeout = deadline.saturating_duration_since(Instant::now());
            match self.output.recv_timeout(timeout) {
                Ok(byte) if !timeout.is_zero() => text.push(byte.into()),
                _ => panic!("U-Boot never said {end:?}:\n{text}"),
            }
        }
        text
    }

    fn run(&mut self, command: &str) -> String {
        writeln!(self.qemu.stdin.as_mut().unwrap(), "{command}").unwrap();
        self.read_until(PROMPT)
    }

    #[track_caller]
    fn expect(&mut self, command: &str, wanted: &str) {
        let answer = self.run(command);
        assert!(answer.contains(wanted), "no {wanted:?} in:\n{answer}");
    }
}

impl Drop for UBoot {
    fn drop(&mut self) {
        _ = self.qemu.kill();
        _ = self.qemu.wait();
    }
}

/// If one is missing, that is a failure in CI, and otherwise a warning that is never captured.
fn qemu_and_image() -> Option<(PathBuf, PathBuf)> {
    let image = Some(Path::new(env!("CARGO_MANIFEST_DIR")).join(IMAGE)).filter(|it| it.is_file());
    let found = find_qemu("qemu-system-aarch64", &["usb-redir"]).zip(image);
    if found.is_none() {
        let cause = "U-Boot or a QEMU with usb-redir is missing; `make test-slow` fetches them";
        assert!(env::var("CI").as_deref() != Ok("true"), "{cause}");
        _ = writeln!(io::stderr(), "\nWARNING: LEFT OUT a test: {cause}");
    }
    found
}

fn fetch_through<F: Function + 'static>(chip: fn(&Cable) -> F, driver: &str) {
    let Some((qemu, image)) = qemu_and_image() else {
        return;
    };
    let folder = tempfile::tempdir_in("/tmp").unwrap();
    let file: Vec<u8> = (0..20_000_u32).map(|at| (at % 251) as u8).collect();
    fs::write(folder.path().join("file"), &file).unwrap();
    let cable = Cable::default();
    let device = Device::new(Speed::High, chip(&cable));
    let chip = Redirected::start(device, cable, folder.path()).unwrap();
    let lan = format!("user,id=lan,restrict=on,tftp={}", folder.path().display());
    let args = [&["-netdev".into(), lan], &chip.qemu_args[..]].concat();

    let mut u_boot = UBoot::start(&qemu, &image, &args);
    u_boot.run("setenv autoload no; setenv eth1addr 02:00:00:00:00:01; usb reset");
    u_boot.expect("dhcp", "DHCP client bound to address 10.0.2.15");
    u_boot.expect("tftpboot 1000000 file", &format!("Using {driver} device"));
    let sum = format!("==> {:08x}", crc32fast::hash(&file));
    u_boot.expect("crc32 1000000 $filesize", &sum);
    drop(u_boot);
    chip.finish();
}

#[test]
#[ignore = "slow: boots U-Boot"]
fn slow_u_boot_takes_a_lease_and_a_file_through_the_lan9514() {
    fetch_through(Lan9514::new, "smsc95xx_eth");
}

#[test]
#[ignore = "slow: boots U-Boot"]
fn slow_u_boot_takes_a_lease_and_a_file_through_the_lan7800() {
    fetch_through(Lan7800::new, "lan78xx_eth");
}
