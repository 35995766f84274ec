//! The whole firmware and the driver on the host, checked by the simulator on a virtual clock.

mod animations;
mod api;
mod arbitrary_input;
mod backlight;
mod batches;
mod blocking;
mod connections;
mod console;
mod docs;
mod drawing;
mod follows;
mod i2c;
mod line_editing;
mod live;
mod matrix_orbital;
mod modules;
mod notices;
mod overlays;
mod peripherals;
mod pixi;
mod products;
mod raw_bytes;
mod repair;
mod roms;
mod save;
mod settings;
mod time;
mod traffic;
mod update;
mod wiring;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run. `PROPTEST_RNG_SEED` gives others.
fn fixed_seed_config(cases: u32) -> Config {
    let usual = Config::default();
    let rng_seed = if usual.rng_seed == RngSeed::Random {
        RngSeed::Fixed(44780)
    } else {
        usual.rng_seed
    };
    Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..usual
    }
}
