//! Strict models of a Pi's SD host controller and of an SD card, for testing `barelcd-storage`.
//!
//! They share no constant with the driver. They panic at the first broken rule, including many
//! that QEMU ignores: clock rates, power-up times, response formats and the spacing of writes.

mod card;
mod controller;
pub mod fuzz;
mod image;

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use barelcd_storage::{Error, Files, Progress, Storage, Task};
pub use card::{CardKind, Fault, Options};
use controller::{Controller, SharedController};
pub use image::{card_image, read_file};

/// A block's number and its new contents.
pub type BlockWrite = (u32, [u8; 512]);

/// A controller with a card in its slot.
#[derive(Clone)]
pub struct SdCard(Rc<RefCell<Controller>>);

impl SdCard {
    /// A high-capacity card that holds `image`, whose size must be a multiple of 512 KiB.
    pub fn new(image: Vec<u8>) -> Self {
        Self(Rc::new(RefCell::new(Controller::new(card::Card::new(
            image,
        )))))
    }

    /// The driver on this controller. Its time advances only by its own waits and accesses.
    pub fn storage(&self) -> Storage {
        self.storage_with_time(|| 0)
    }

    /// The same inside a simulated board. The model's time also advances as `nanos` does.
    pub fn storage_with_time(&self, nanos: impl Fn() -> u64 + 'static) -> Storage {
        Storage::new(SharedController {
            controller: self.0.clone(),
            outside_nanos: nanos(),
            outside_clock: Box::new(nanos),
        })
    }

    pub fn options(&self) -> RefMut<'_, Options> {
        RefMut::map(self.0.borrow_mut(), |it| &mut it.card.options)
    }

    pub fn image(&self) -> Vec<u8> {
        self.0.borrow().card.image.clone()
    }

    /// Every block that the card has programmed, in order.
    pub fn writes(&self) -> Vec<BlockWrite> {
        self.0.borrow().card.writes.clone()
    }

    /// Makes the card stop responding once it has programmed `count` more blocks.
    pub fn cut_power_after(&self, count: usize) {
        let writes = self.0.borrow().card.writes.len() + count;
        self.options().fault = Some((writes, Fault::PowerCut));
    }

    pub fn register_accesses(&self) -> u64 {
        self.0.borrow().accesses
    }

    pub fn now_nanos(&self) -> u64 {
        self.0.borrow().now
    }

    /// Polls `task` once, and lets the time pass that it asks for. Panics if the poll blocks for long.
    pub fn step<T: 'static>(
        &self,
        storage: &Storage,
        task: &mut Task<T>,
    ) -> Option<Result<T, Error>> {
        const MAX_POLL_NANOS: u64 = 600_000;
        let start = self.now_nanos();
        let progress = storage.poll(task);
        assert!(
            self.now_nanos() - start <= MAX_POLL_NANOS,
            "a poll blocked the main loop"
        );
        match progress {
            Progress::Pending(wait) => {
                self.0.borrow_mut().now += wait.as_nanos() as u64;
                None
            }
            Progress::Done(result) => Some(result),
        }
    }

    /// Runs `job` to its end.
    pub fn run<T: 'static>(
        &self,
        job: impl AsyncFnOnce(&mut Files) -> Result<T, Error> + 'static,
    ) -> Result<T, Error> {
        let storage = self.storage();
        let mut task = storage.spawn(job);
        loop {
            if let Some(result) = self.step(&storage, &mut task) {
                return result;
            }
        }
    }
}
