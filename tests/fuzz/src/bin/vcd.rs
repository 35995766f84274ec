#![no_main]

use std::convert::Infallible;

use barelcd_sim::{Capture, CaptureError, Replay, Setup, Start};

const HEADER: &[u8] = b"$timescale 1 us $end $var wire 1 r RS $end $var wire 1 e E $end \
    $var wire 1 4 DB4 $end $var wire 1 5 DB5 $end $var wire 1 6 DB6 $end $var wire 1 7 DB7 $end ";

fn replay(file: &[u8]) -> Result<(), CaptureError> {
    let setup = Setup {
        start: Start::Running,
        ..Setup::default()
    };
    let replay = Replay::new(Capture::read(file)?, setup, &[])?;
    let mut sim = replay.simulator();
    let Ok(()) = replay.run(&mut sim, |_| Ok::<_, Infallible>(()));
    assert_eq!(sim.frame().text().len(), 2);
    Ok(())
}

// The second form gets past the declarations, which the fuzzer would take long to find.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for file in [bytes, &[HEADER, bytes].concat()] {
        if let Err(error) = replay(file) {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        }
    }
});
