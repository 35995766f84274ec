//! The boards that barelcd runs on, as the boot firmware sees them.

/// The boot firmware of the boards with one SoC.
pub struct SocFiles {
    /// The first-stage loader, unless that is in an EEPROM on the board.
    pub loader: Option<&'static str>,
    /// The matching pairs of start and fixup files. The first pair is the default.
    pub pairs: [[&'static str; 2]; 4],
    /// How the names of its device trees start.
    pub device_trees: &'static str,
}

pub const PI_3: &SocFiles = &SocFiles {
    loader: Some("bootcode.bin"),
    pairs: [
        ["start.elf", "fixup.dat"],
        ["start_x.elf", "fixup_x.dat"],
        ["start_cd.elf", "fixup_cd.dat"],
        ["start_db.elf", "fixup_db.dat"],
    ],
    device_trees: "bcm2710-",
};
const PI_4: &SocFiles = &SocFiles {
    loader: None,
    pairs: [
        ["start4.elf", "fixup4.dat"],
        ["start4x.elf", "fixup4x.dat"],
        ["start4cd.elf", "fixup4cd.dat"],
        ["start4db.elf", "fixup4db.dat"],
    ],
    device_trees: "bcm2711-",
};

pub struct PiModel {
    pub name: &'static str,
    /// The type in its revision code.
    pub code: u8,
    /// The filters of config.txt that select it, the most specific last.
    pub filters: &'static [&'static str],
    pub soc: &'static SocFiles,
    /// barelcd reads none, but the boot firmware sets some boards up by theirs.
    pub device_tree: Option<&'static str>,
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
