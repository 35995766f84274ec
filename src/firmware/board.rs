//! The application's [`Board`] trait, implemented for the Pi.

use barelcd_app::settings::Settings;
use barelcd_app::storage::Storage;
use barelcd_app::{Bitstream, Board, Crash, Heap, Received};
use barelcd_kernel::timer::Timer;
use barelcd_kernel::{mmu, watchdog};

use super::pins::Pins;
use super::{fault, heap, reload, sd_host, serial};

pub struct Pi {
    timer: Timer,
    storage: Storage,
}

impl Pi {
    pub fn new(timer: Timer) -> Self {
        let storage = sd_host::storage(timer);
        Self { timer, storage }
    }
}

impl Board for Pi {
    type Gpio = Pins;
    type Clock = Timer;

    const REVISION: &'static str = match option_env!("BARELCD_REVISION") {
        Some(revision) => revision,
        None => "unknown",
    };

    fn gpio(&self) -> Pins {
        Pins::default()
    }

    fn clock(&self) -> Timer {
        self.timer
    }

    fn storage(&self) -> Option<Storage> {
        Some(self.storage.clone())
    }

    fn receive(&mut self) -> Option<Received> {
        serial::receive()
    }

    fn send(&mut self, bytes: &[u8]) {
        serial::send(bytes);
    }

    fn backlog(&self) -> usize {
        serial::backlog()
    }

    fn heap(&self) -> Heap {
        heap::usage()
    }

    fn heap_peak(&self) -> Option<usize> {
        Some(heap::peak_bytes())
    }

    fn reboot(&mut self) {
        serial::drain();
        watchdog::reboot();
    }

    fn take_staging(&mut self) -> Option<&'static mut [u8]> {
        reload::take_staging()
    }

    fn start_image(&mut self, is_trial: bool) {
        reload::start_image(is_trial);
    }

    fn is_trial(&self) -> bool {
        reload::is_trial()
    }

    fn crash(&mut self, crash: Crash) {
        fault::trigger(crash);
    }

    fn bitstream_memory(&self) -> &'static [u8] {
        let range = Bitstream::ADDRESS..Bitstream::ADDRESS + Bitstream::MAX_BYTES;
        if !mmu::map_uncached(range.clone()) {
            return &[];
        }
        // SAFETY: the range is mapped, and is ARM RAM on every board. It overlaps neither kernel nor
        // GPU memory, so nothing writes to it, and any content is valid as bytes.
        unsafe { core::slice::from_raw_parts(range.start as *const u8, range.len()) }
    }

    fn follow(&mut self, settings: &Settings) {
        fault::configure(settings);
    }
}
