//! The Raspberry Pi models that QEMU emulates.

const BCM2837_PERIPHERALS: u64 = 0x3F00_0000;
const BCM2711_PERIPHERALS: u64 = 0xFE00_0000;
const PERIPHERALS_LENGTH: u64 = 0x100_0000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    #[default]
    Pi3B,
    Pi3APlus,
    /// Needs QEMU 9 or later.
    Pi4B,
}

impl Model {
    /// Where the cores see the peripherals' bus address 0x7E00_0000.
    pub fn peripherals(self) -> u64 {
        match self {
            Self::Pi3B | Self::Pi3APlus => BCM2837_PERIPHERALS,
            Self::Pi4B => BCM2711_PERIPHERALS,
        }
    }

    pub(super) fn machine(self) -> &'static str {
        match self {
            Self::Pi3B => "raspi3b",
            Self::Pi3APlus => "raspi3ap",
            Self::Pi4B => "raspi4b",
        }
    }

    pub(super) fn cpu(self) -> &'static str {
        match self {
            Self::Pi3B | Self::Pi3APlus => "cortex-a53-arm-cpu",
            Self::Pi4B => "cortex-a72-arm-cpu",
        }
    }

    /// The model of a traced store's SoC, and its offset among the peripherals. The two SoCs'
    /// ranges do not overlap, so the address identifies the model.
    pub(super) fn locate(address: u64) -> Option<(Self, u64)> {
        [Self::Pi3B, Self::Pi4B].into_iter().find_map(|model| {
            let offset = address.checked_sub(model.peripherals())?;
            (offset < PERIPHERALS_LENGTH).then_some((model, offset))
        })
    }
}
