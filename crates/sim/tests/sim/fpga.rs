//! The port through which a PiXi's FPGA is loaded.

use barelcd_sim::{Circuit, Drive, PanelWiring, Rule, Simulator, Spartan};

const MS: u64 = 1_000_000;
const CCLK: u8 = 17;
const DIN: u8 = 18;
const PROG_B: u8 = 25;
const INIT_B: u8 = 27;

/// A loader's timing, in nanoseconds.
#[derive(Clone, Copy)]
struct LoaderTiming {
    pulse: u64,
    latency: u64,
    setup: u64,
    high: u64,
}

const MIN_TIMING: LoaderTiming = LoaderTiming {
    pulse: 500,
    latency: 5 * MS,
    setup: 10,
    high: 10,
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
    sim.set_pin(timing.pulse, PROG_B, Drive::High);
    assert!(!sim.level(INIT_B));
    let mut now = timing.pulse + timing.latency;
    for byte in file {
        for bit in (0..8).rev() {
            let level = [Drive::Low, Drive::High][usize::from(byte >> bit & 1)];
            sim.set_pin(now - timing.setup, DIN, level);
            sim.set_pin(now, CCLK, Drive::High);
            sim.set_pin(now + timing.high, CCLK, Drive::Low);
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
fn each_minimum_of_the_port_is_enforced_to_the_nanosecond() {
    let file = Spartan::Xc3s200a.mock_bitstream(4);
    let first_broken = |change: fn(&mut LoaderTiming)| {
        let mut timing = MIN_TIMING;
        change(&mut timing);
        let violations = load(&file, timing).take_violations();
        violations.first().map(|violation| violation.rule)
    };
    assert_eq!(first_broken(|_| {}), None);
    assert_eq!(
        first_broken(|timing| timing.pulse -= 1),
        Some(Rule::StartUp)
    );
    assert_eq!(
        first_broken(|timing| timing.latency -= 1),
        Some(Rule::StartUp)
    );
    assert_eq!(
        first_broken(|timing| timing.setup -= 1),
        Some(Rule::SpiSetup)
    );
    assert_eq!(
        first_broken(|timing| timing.high -= 1),
        Some(Rule::SpiCycle)
    );
}

#[test]
fn only_a_whole_design_that_has_left_its_reset_takes_text() {
    let mut file = Spartan::Xc3s200a.mock_bitstream(4);
    assert!(shows_text(&mut load(&file, MIN_TIMING), 40 * MS));
    assert!(!shows_text(&mut load(&file, MIN_TIMING), 20 * MS));

    let mut unclocked = load(&file[..file.len() - 4], MIN_TIMING);
    assert!(!shows_text(&mut unclocked, 40 * MS) && unclocked.level(INIT_B));
    file[38] ^= 1;
    let mut damaged = load(&file, MIN_TIMING);
    assert!(!shows_text(&mut damaged, 40 * MS) && !damaged.level(INIT_B));
}

#[test]
fn a_pulse_on_prog_erases_a_design() {
    let mut sim = pixi(None);
    assert!(shows_text(&mut sim.clone(), 0));
    sim.set_pin(0, PROG_B, Drive::Low);
    sim.set_pin(1000, PROG_B, Drive::Released);
    assert!(!shows_text(&mut sim, 100 * MS));
}
