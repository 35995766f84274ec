#![no_main]

use std::convert::Infallible;
use std::io::{Cursor, Write};

use barelcd_sim::{Capture, CaptureError, Circuit, Replay, Start};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const VCD: &[u8] = b"$timescale 1 us $end $var wire 1 r RS $end $var wire 1 e E $end \
    $var wire 1 4 DB4 $end $var wire 1 5 DB5 $end $var wire 1 6 DB6 $end $var wire 1 7 DB7 $end ";
const CSV: &[u8] = b"Time [us],RS,E,DB4,DB5,DB6,DB7,RW\n0,0,0,0,0,0,0,0\n";
const METADATA: &[u8] =
    b"\ncapturefile=logic-1\nunitsize=1\nsamplerate=1 MHz\nprobe1=RS\nprobe2=E\n\
    probe3=DB4\nprobe4=DB5\nprobe5=DB6\nprobe6=DB7\nprobe7=RW\n";

fn replay(file: &[u8]) -> Result<(), CaptureError> {
    let circuit = Circuit {
        start: Start::Running,
        ..Circuit::default()
    };
    let replay = Replay::with_circuit(Capture::read_any(file, Some(1e6))?, circuit, &[])?;
    let mut sim = replay.simulator();
    let Ok(()) = replay.run(&mut sim, |_| Ok::<_, Infallible>(()));
    assert_eq!(sim.screen().text().len(), 2);
    Ok(())
}

/// A sigrok session with these bytes as its samples, and at the head of its metadata.
fn session(bytes: &[u8]) -> Vec<u8> {
    let metadata = [b"[device 1]\n", bytes, METADATA].concat();
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [("metadata", &metadata[..]), ("logic-1-1", bytes)] {
        archive.start_file(name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

// The later forms get past declarations and checksums, which the fuzzer would take long to find.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (vcd, csv) = ([VCD, bytes].concat(), [CSV, bytes].concat());
    for file in [bytes, &vcd, &csv, &session(bytes)] {
        if let Err(error) = replay(file) {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        }
    }
});
