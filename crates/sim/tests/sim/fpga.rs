//! Tests of the PiXi FPGA's slave serial configuration interface.

use barelcd_sim::{Circuit, Drive, PanelWiring, Rule, Simulator, Spartan};

const MS: u64 = 1_000_000;
const CCLK: u8 = 17;
const DIN: u8 = 18;
const PROG_B: u8 = 25;
const INIT_B: u8 = 27;

/// A loader's timing, in nanoseconds.
#[derive(Clone, Copy)]
struct LoaderTiming {
    prog_low_ns: u64,
    prog_to_cclk_ns: u64,
    din_setup_ns: u64,
    cclk_high_ns: u64,
}

const MIN_TIMING: LoaderTiming = LoaderTiming {
    prog_low_ns: 500,
    prog_to_cclk_ns: 5 * MS,
    din_setup_ns: 10,
    cclk_high_ns: 10,
};

fn pixi(blank_fpga: Option<Spartan>) -> Simulator {
    let wiring = PanelWiring::Pixi {
        swapped: false,
        blank_fpga,
    };
    Simulator::with_circuit(Circuit {
        wiring,
        ..Circuit::default()
    })
}

fn load(file: &[u8], timing: LoaderTiming) -> Simulator {
    let mut sim = pixi(Some(Spartan::Xc3s200a));
    sim.set_pin(0, PROG_B, Drive::Low);
    sim.set_pin(timing.prog_low_ns, PROG_B, Drive::High);
    assert!(!sim.level(INIT_B));
    let mut now = timing.prog_low_ns + timing.prog_to_cclk_ns;
    for byte in file {
        for bit in (0..8).rev() {
            let level = [Drive::Low, Drive::High][usize::from(byte >> bit & 1)];
            sim.set_pin(now - timing.din_setup_ns, DIN, level);
            sim.set_pin(now, CCLK, Drive::High);
            sim.set_pin(now + timing.cclk_high_ns, CCLK, Drive::Low);
            now += 20;
        }
    }
    sim
}

/// Whether a letter that is sent after `wait` appears on the screen.
fn shows_text(sim: &mut Simulator, wait: u64) -> bool {
    let now = sim.now() + wait;
    sim.spi_transaction(now, &[0x25, 0x50, 0xAA, 0xAA]);
    sim.spi_transaction(now, &[0x38, 0x50, 0x03, b'N']);
    sim.advance(now + 1300 * MS);
    sim.screen().text()[0].starts_with('N')
}

#[test]
fn configuration_timing_minimums_are_enforced() {
    let file = Spartan::Xc3s200a.mock_bitstream(4);
    let first_violation = |change: fn(&mut LoaderTiming)| {
        let mut timing = MIN_TIMING;
        change(&mut timing);
        let violations = load(&file, timing).take_violations();
        violations.first().map(|violation| violation.rule)
    };
    assert_eq!(first_violation(|_| {}), None);
    assert_eq!(
        first_violation(|timing| timing.prog_low_ns -= 1),
        Some(Rule::StartUp)
    );
    assert_eq!(
        first_violation(|timing| timing.prog_to_cclk_ns -= 1),
        Some(Rule::StartUp)
    );
    assert_eq!(
        first_violation(|timing| timing.din_setup_ns -= 1),
        Some(Rule::SpiSetup)
    );
    assert_eq!(
        first_violation(|timing| timing.cclk_high_ns -= 1),
        Some(Rule::SpiCycle)
    );
}

#[test]
fn text_requires_a_complete_bitstream_and_the_reset_delay() {
    let mut file = Spartan::Xc3s200a.mock_bitstream(4);
    assert!(shows_text(&mut load(&file, MIN_TIMING), 40 * MS));
    assert!(!shows_text(&mut load(&file, MIN_TIMING), 20 * MS));

    let mut truncated = load(&file[..file.len() - 4], MIN_TIMING);
    assert!(!shows_text(&mut truncated, 40 * MS) && truncated.level(INIT_B));
    file[38] ^= 1;
    let mut corrupted = load(&file, MIN_TIMING);
    assert!(!shows_text(&mut corrupted, 40 * MS) && !corrupted.level(INIT_B));
}

#[test]
fn a_prog_b_pulse_clears_the_configuration() {
    let mut sim = pixi(None);
    assert!(shows_text(&mut sim.clone(), 0));
    sim.set_pin(0, PROG_B, Drive::Low);
    sim.set_pin(1000, PROG_B, Drive::Released);
    assert!(!shows_text(&mut sim, 100 * MS));
}
