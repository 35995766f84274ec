//! `sdcard` without a firmware folder, against a stand-in for the download site on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex};
use std::thread;

use super::image::files_in;
use super::*;

const PINNED_FOLDER: &str = "/d4a1760a76873c467e99a5a27f98815e65fb9a55/boot/";

#[derive(Default)]
struct SiteState {
    requests: Vec<String>,
    /// The whole response for start4.elf, in place of the right one.
    bad_response: Option<&'static str>,
}

fn contents_of(name: &str) -> Vec<u8> {
    let magic: &[u8] = match name.rsplit_once('.') {
        Some((_, "elf")) => b"\x7FELF",
        Some((_, "dtb")) => b"\xD0\x0D\xFE\xED",
        _ => b"",
    };
    [magic, name.as_bytes()].concat()
}

/// Returns the site's URL and its state.
fn start_site() -> (String, Arc<Mutex<SiteState>>) {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let state = Arc::new(Mutex::new(SiteState::default()));
    let shared = Arc::clone(&state);
    thread::spawn(move || {
        for mut stream in listener.incoming().map(Result::unwrap).take(100) {
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let path = head[0].split(' ').nth(1).unwrap();
            let name = path.strip_prefix(PINNED_FOLDER).expect(path);
            let mut state = shared.lock().unwrap();
            state.requests.push(name.into());
            let body = contents_of(name);
            let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", body.len());
            let response = match state.bad_response.filter(|_| name == "start4.elf") {
                Some(response) => response.into(),
                None => [head.as_bytes(), &body].concat(),
            };
            stream.write_all(&response).unwrap();
        }
    });
    (url, state)
}

/// Whether `lcdctl sdcard` succeeded, and all that it printed.
fn sdcard(card: &Card, url: &str) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    command.current_dir(&card.release).arg("sdcard");
    command.env("XDG_CACHE_HOME", card.scratch.path().join("my cache"));
    // A user's settings for curl must not change the files.
    std::fs::write(card.scratch.path().join(".curlrc"), "write-out = extra\n").unwrap();
    let output = command
        .env("CURL_HOME", card.scratch.path())
        .env("LCDCTL_FIRMWARE_URL", url)
        .env("no_proxy", "*")
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.success(), printed)
}

#[test]
fn the_boot_firmware_is_announced_downloaded_once_and_boots_every_board() {
    let (card, (url, site)) = (Card::with_firmware_only(), start_site());
    let (succeeded, printed) = sdcard(&card, &url);
    assert!(succeeded && !printed.contains("Not a"), "{printed}");
    assert!(printed.starts_with(&format!(
        "Downloading the Raspberry Pi's boot firmware from {url}"
    )));
    let files = files_in(&card.release.join("barelcd-sdcard.img"));
    for name in [
        "bootcode.bin",
        "start.elf",
        "fixup4.dat",
        "bcm2711-rpi-4-b.dtb",
        "LICENCE.broadcom",
    ] {
        assert_eq!(files[name], contents_of(name));
    }
    assert_eq!(files["kernel8.img"], KERNEL.as_bytes());

    site.lock().unwrap().requests.clear();
    let (succeeded, printed) = sdcard(&card, &url);
    assert!(succeeded && !printed.contains("Downloading"), "{printed}");
    assert_eq!(site.lock().unwrap().requests, [""; 0]);
}

#[test]
fn a_failed_download_writes_no_image_and_the_next_run_gets_only_what_is_missing() {
    let (card, (url, site)) = (Card::with_firmware_only(), start_site());
    for (response, cause) in [
        ("HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n", "404"),
        (
            "HTTP/1.1 200 OK\r\nContent-Length: 900\r\n\r\n\x7FELF",
            "curl: (18)",
        ),
        (
            "HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\n<html>",
            "such as a web page",
        ),
        (
            "HTTP/1.1 200 OK\r\nContent-Length: 999999999\r\n\r\n",
            "curl: (63)",
        ),
    ] {
        site.lock().unwrap().bad_response = Some(response);
        let (succeeded, printed) = sdcard(&card, &url);
        assert!(
            !succeeded && printed.contains("cannot download start4.elf"),
            "{printed}"
        );
        assert_says(&printed, cause);
        assert!(!card.release.join("barelcd-sdcard.img").exists());
    }
    *site.lock().unwrap() = SiteState::default();
    assert!(sdcard(&card, &url).0);
    assert_eq!(site.lock().unwrap().requests, ["start4.elf"]);
}
