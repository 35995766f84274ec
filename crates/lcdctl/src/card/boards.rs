//! The boards that barelcd runs on, as the boot firmware sees them.

/// The boot firmware of the boards with one SoC.
pub struct SocFiles {
    pub files: &'static [&'static str],
    /// How the names of its device trees start.
    pub device_trees: &'static str,
}

const PI_3: &SocFiles = &SocFiles {
    files: &["bootcode.bin", "start.elf", "fixup.dat"],
    device_trees: "bcm2710-",
};
/// Its bootcode.bin is in an EEPROM on the board.
const PI_4: &SocFiles = &SocFiles {
    files: &["start4.elf", "fixup4.dat"],
    device_trees: "bcm2711-",
};

pub struct PiModel {
    pub name: &'static str,
    /// The type in its revision code.
    pub code: u8,
    /// The filters of config.txt that select it.
    pub filters: &'static [&'static str],
    pub soc: &'static SocFiles,
    /// barelcd reads none, but the boot firmware sets some boards up by theirs.
    device_tree: Option<&'static str>,
}

impl PiModel {
    /// The files that it cannot boot without.
    pub fn needs(&self) -> impl Iterator<Item = &'static str> {
        self.soc.files.iter().copied().chain(self.device_tree)
    }
}

#[rustfmt::skip]
pub const BOARDS: &[PiModel] = &[
    PiModel { name: "3B", code: 0x08, filters: &["pi3"], soc: PI_3, device_tree: None },
    PiModel { name: "3B+", code: 0x0D, filters: &["pi3", "pi3+"], soc: PI_3, device_tree: None },
    PiModel { name: "3A+", code: 0x0E, filters: &["pi3", "pi3+"], soc: PI_3, device_tree: None },
    PiModel { name: "Zero 2 W", code: 0x12, filters: &["pi0", "pi0w", "pi02"], soc: PI_3, device_tree: Some("bcm2710-rpi-zero-2-w.dtb") },
    PiModel { name: "4B", code: 0x11, filters: &["pi4"], soc: PI_4, device_tree: Some("bcm2711-rpi-4-b.dtb") },
    PiModel { name: "400", code: 0x13, filters: &["pi4", "pi400"], soc: PI_4, device_tree: Some("bcm2711-rpi-400.dtb") },
    PiModel { name: "CM4", code: 0x14, filters: &["pi4", "cm4"], soc: PI_4, device_tree: Some("bcm2711-rpi-cm4.dtb") },
];
