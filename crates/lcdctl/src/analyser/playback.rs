//! Helpers that replay a whole capture into a simulator.

use std::convert::Infallible;

use barelcd_sim::{Replay, Simulator, Transfer};

/// Calls `after_each` after every sample, and returns the simulator at the end.
pub fn through(
    replay: &Replay,
    mut sim: Simulator,
    mut after_each: impl FnMut(&mut Simulator),
) -> Simulator {
    let Ok(()) = replay.run(&mut sim, |sim| {
        after_each(sim);
        Ok::<(), Infallible>(())
    });
    sim
}

pub fn transfers(replay: &Replay) -> Vec<Transfer> {
    transfers_to(replay, replay.simulator())
}

pub fn transfers_to(replay: &Replay, mut sim: Simulator) -> Vec<Transfer> {
    sim.record_transfers();
    through(replay, sim, |_| {}).take_transfers()
}
