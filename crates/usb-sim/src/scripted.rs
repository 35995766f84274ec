//! A device function whose descriptors and replies a test supplies.

use std::collections::VecDeque;

use crate::{Function, SetupPacket, Speed, descriptors};

/// It accepts all that is written to it.
#[derive(Clone, Default)]
pub struct ScriptedFunction {
    pub device: Vec<u8>,
    /// Returned for every configuration index, as `string` is for every string index.
    pub configuration: Vec<u8>,
    pub string: Vec<u8>,
    /// The reply to every other IN request.
    pub answer: Vec<u8>,
    /// These go to whichever endpoint is asked first.
    pub transfers: VecDeque<Vec<u8>>,
}

impl ScriptedFunction {
    pub fn keyboard() -> Self {
        let parts: [&[u8]; 2] = [
            &descriptors::interface(0, 0, 1, [3, 1]),
            &descriptors::interrupt(0x81, 8),
        ];
        Self {
            device: descriptors::device(0, [0x04D9, 0x0006], 1),
            configuration: descriptors::configuration(1, 1, &parts),
            ..Self::default()
        }
    }

    /// One with the descriptors of `original`: its last configuration, and its string 3.
    pub fn with_descriptors_of(mut original: impl Function, speed: Speed) -> Self {
        let mut descriptor = |kind, index| original.descriptor(kind, index, speed);
        Self {
            device: descriptor(1, 0).unwrap_or_default(),
            configuration: descriptor(2, 1).or(descriptor(2, 0)).unwrap_or_default(),
            string: descriptor(3, 3).unwrap_or_default(),
            ..Self::default()
        }
    }
}

impl Function for ScriptedFunction {
    fn descriptor(&mut self, kind: u8, _: u8, _: Speed) -> Option<Vec<u8>> {
        let all = [&self.device, &self.configuration, &self.string];
        all.get(usize::from(kind).checked_sub(1)?).copied().cloned()
    }

    fn configure(&mut self, _: u8) -> bool {
        true
    }

    fn request(&mut self, _: u64, _: SetupPacket, _: &[u8]) -> Option<Vec<u8>> {
        Some(self.answer.clone())
    }

    fn produce(&mut self, _: u64, _: u8) -> Option<Vec<u8>> {
        self.transfers.pop_front()
    }

    fn consume(&mut self, _: u64, _: u8, _: &[u8], _: bool) {}
}
