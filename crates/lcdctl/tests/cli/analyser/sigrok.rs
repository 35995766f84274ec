//! Cross-checks against sigrok-cli.

use std::convert::Infallible;
use std::fs::{self, File};
use std::process::Command;

use barelcd_sim::{BusByte, Capture, Circuit, PanelWiring, Replay};

use super::wave::Waveform;
use super::{WorkFolder, assert_has, success};

/// Shortens idle stretches, each step of which would be a sample.
const WITHOUT_IDLE_TIME: &str = "vcd:compress=1000";

fn sigrok(folder: &WorkFolder, format: &str, args: &[&str]) -> String {
    let mut command = Command::new("sigrok-cli");
    command
        .current_dir(&folder.0)
        .args(["-i", "run.vcd", "-I", format])
        .args(args);
    success(
        command
            .output()
            .expect("sigrok-cli is needed; `make test` installs it"),
    )
}

fn our_bytes(folder: &WorkFolder, wiring: PanelWiring) -> Vec<BusByte> {
    let capture = Capture::read(folder.read("run.vcd").as_bytes()).unwrap();
    let replay = Replay::with_circuit(
        capture,
        Circuit {
            wiring,
            ..Circuit::default()
        },
        &[],
    )
    .unwrap();
    let mut sim = replay.simulator();
    sim.record_bus_bytes();
    let Ok(()) = replay.run(&mut sim, |_| Ok::<_, Infallible>(()));
    let bytes = sim.take_bus_bytes();
    assert!(bytes.len() > 50, "only {} bytes", bytes.len());
    bytes
}

#[test]
fn sigrok_reads_our_file_and_we_read_its_copy() {
    let folder = WorkFolder::new();
    folder.record("lcd.text=Through", &["--duration", "120ms"]);
    assert_has(&sigrok(&folder, "vcd", &["--show"]), "- DB7: logic");
    let copy = sigrok(
        &folder,
        "vcd",
        &["-O", "vcd", "-C", "RS=Register select,E,DB4,DB5,DB6,DB7"],
    );
    assert_has(&copy, "libsigrok");
    fs::write(folder.path("copy.vcd"), copy).unwrap();

    let ours = success(folder.lcdctl(&["decode", "run.vcd"]));
    let theirs = success(folder.lcdctl(&[
        "decode",
        "copy.vcd",
        "--power-on",
        "--channel",
        "RS=Register select",
    ]));
    assert_has(&theirs, "Through         ");
    assert_eq!(theirs.split("Edges").next(), ours.split("Edges").next());
}

#[test]
fn sigroks_sessions_and_csv_decode_like_the_capture_they_were_made_from() {
    let folder = WorkFolder::new();
    fs::write(folder.path("run.vcd"), Waveform::four_bit().hello().vcd()).unwrap();
    let wanted = success(folder.lcdctl(&["decode", "run.vcd"]));
    let wanted = wanted.split("Edges").next();
    sigrok(&folder, "vcd:downsample=1000", &["-o", "run.sr"]);
    let session = File::open(folder.path("run.sr")).unwrap();
    let piped = success(
        folder
            .command(&["decode", "-"])
            .stdin(session)
            .output()
            .unwrap(),
    );
    assert_has(&piped, "│hello, world!   │");
    assert_eq!(piped.split("Edges").next(), wanted);

    for format in [
        "csv",
        "csv:time=true:dedup=true",
        "csv:label=channel:time=true",
    ] {
        let mut convert = Command::new("sigrok-cli");
        convert
            .current_dir(&folder.0)
            .args(["-i", "run.sr", "-O", format, "-o", "run.csv"]);
        success(convert.output().unwrap());
        let report = success(folder.lcdctl(&["decode", "run.csv"]));
        assert_eq!(report.split("Edges").next(), wanted, "{format}");
    }
}

#[test]
fn sigroks_spi_decoder_agrees() {
    let folder = WorkFolder::new();
    folder.record("lcd.wiring=pixi lcd.text=PiXi", &["--duration", "1.8s"]);
    assert_has(&success(folder.lcdctl(&["decode", "run.vcd"])), "PiXi   ");
    let theirs = sigrok(
        &folder,
        WITHOUT_IDLE_TIME,
        &["-P", "spi:clk=SCLK:mosi=MOSI:cs=CE0", "-A", "spi=mosi-data"],
    );
    let line = |seen: &BusByte| format!("spi-1: {:02X}\n", seen.byte);
    assert_eq!(
        theirs,
        our_bytes(&folder, PanelWiring::pixi(false))
            .iter()
            .map(line)
            .collect::<String>()
    );
    assert_has(&theirs.replace("spi-1: ", ""), "38\n50\n03\n58\n");
}

#[test]
fn sigroks_i2c_decoder_agrees() {
    let folder = WorkFolder::new();
    folder.record(
        "lcd.wiring=i2c lcd.text=Backpack lcd.heal=off",
        &["--duration", "500ms"],
    );
    assert_has(
        &success(folder.lcdctl(&["decode", "run.vcd"])),
        "Backpack   ",
    );
    let theirs = sigrok(
        &folder,
        WITHOUT_IDLE_TIME,
        &[
            "-P",
            "i2c:scl=SCL:sda=SDA",
            "-A",
            "i2c=address-write:data-write:nack",
        ],
    );
    let line = |seen: &BusByte| match seen.first {
        true => format!("i2c-1: Address write: {:02X}\n", seen.byte >> 1),
        false => format!("i2c-1: Data write: {:02X}\n", seen.byte),
    };
    let ours: String = our_bytes(&folder, PanelWiring::pcf8574(0x27))
        .iter()
        .map(line)
        .collect();
    assert_eq!(theirs.replace("i2c-1: Write\n", ""), ours);
}
