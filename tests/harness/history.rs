//! `History`: a recorded part of a run, which can be replayed.

use barelcd_sim::{
    Event, EventKind, GpioWrite, Origin, Simulator, TimedScreen, Transfer, settled_screens,
};

/// The panel as it was at the start, and every event since.
#[derive(Clone, Debug)]
pub struct History {
    pub start: Simulator,
    pub events: Vec<Event>,
}

impl History {
    pub fn end(&self) -> u64 {
        let last = self.events.last();
        last.map_or(self.start.now(), |event| event.time.latest)
    }

    /// Plays the same pin changes to any panel, which is far cheaper than another boot.
    pub fn replay(&self, mut panel: Simulator) -> Simulator {
        self.events.iter().for_each(|event| panel.apply(event));
        panel
    }

    /// Every state of the screen, however brief, beginning with the one at the start.
    pub fn screens(&self) -> Vec<TimedScreen> {
        let mut panel = self.start.clone();
        panel.record_screens();
        self.replay(panel).take_screens()
    }

    /// The screens that stayed unchanged for at least `quiet`.
    pub fn settled_screens(&self, quiet: u64) -> Vec<TimedScreen> {
        settled_screens(&self.screens(), self.end(), quiet)
    }

    /// The bytes that the firmware sent, without the strobe made by taking over an E that idled high.
    pub fn transfers(&self) -> Vec<Transfer> {
        let mut panel = self.start.clone();
        panel.record_transfers();
        let mut transfers = self.replay(panel).take_transfers();
        transfers.retain(|transfer| transfer.origin != Origin::TakeOver);
        transfers
    }

    pub fn gpio_writes(&self) -> Vec<GpioWrite> {
        let write = |event: &Event| match event.kind {
            EventKind::Gpio(write) => Some(write),
            _ => None,
        };
        self.events.iter().filter_map(write).collect()
    }

    /// The bytes that the UART sent.
    pub fn output(&self) -> Vec<u8> {
        let byte = |event: &Event| match event.kind {
            EventKind::Uart(byte) => Some(byte),
            _ => None,
        };
        self.events.iter().filter_map(byte).collect()
    }
}
