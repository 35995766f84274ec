//! The instructions that an ST7032 or a US2066 has beyond the HD44780's, from their datasheets.
//!
//! Modes that would spoil the picture, such as double height, are not drawn: the screen goes dark.

use crate::I2cChip;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extension {
    None,
    St7032(St7032),
    Us2066(Us2066),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct St7032 {
    second_table: bool,
    double_height: bool,
    writes_icons: bool,
    booster: bool,
    follower: bool,
    contrast: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Us2066 {
    /// The datasheet's RE, IS and SD.
    extended: bool,
    special: bool,
    oled_commands: bool,
    /// The command whose value comes next.
    pending_command: Option<u8>,
    four_lines: bool,
    /// Function selection B: the ROM, and how many glyphs there are.
    fonts: u8,
    contrast: u8,
    double_height: bool,
    wide_font: bool,
    inverted: bool,
    mirrored: bool,
    segments_swapped: bool,
    scrolled: bool,
    fading: bool,
}

/// The value of function selection B for ROM C, the only one of the three that has a chart here.
const ROM_C: u8 = 0x08;

impl Extension {
    pub fn after_reset(controller: Option<I2cChip>) -> Self {
        match controller {
            Some(I2cChip::St7032) => Self::St7032(St7032 {
                contrast: 0x20,
                ..St7032::default()
            }),
            Some(I2cChip::Us2066) => Self::Us2066(Us2066 {
                contrast: 0x7F,
                ..Us2066::default()
            }),
            _ => Self::None,
        }
    }

    /// As an earlier program has left it, for a screen of this many rows.
    pub fn switch_on(&mut self, rows: usize) {
        match self {
            Self::None => {}
            Self::St7032(chip) => (chip.booster, chip.follower) = (true, true),
            Self::Us2066(chip) => (chip.four_lines, chip.fonts) = (rows > 2, ROM_C),
        }
    }

    /// Handles a byte. Returns false if the HD44780's instruction set must handle it too.
    pub fn consume(&mut self, rs: bool, byte: u8) -> bool {
        match self {
            Self::None => false,
            Self::St7032(chip) => chip.consume(rs, byte),
            Self::Us2066(chip) => chip.consume(rs, byte),
        }
    }

    /// An ST7032 on 3.3 V has no voltage for the screen without its booster and its follower.
    pub fn is_legible(&self) -> bool {
        match self {
            Self::None => true,
            Self::St7032(chip) => chip.booster && chip.follower && !chip.double_height,
            Self::Us2066(chip) => {
                let is_distorted = chip.double_height || chip.wide_font || chip.scrolled;
                let is_reversed = chip.inverted || chip.mirrored || chip.segments_swapped;
                !(is_distorted || is_reversed || chip.fading)
            }
        }
    }

    /// Whether it is known what `code` shows. A US2066's other ROMs agree on little but the letters.
    pub fn is_known_code(&self, code: u8) -> bool {
        match self {
            Self::Us2066(chip) if code < 8 => chip.fonts & 3 < 2,
            Self::Us2066(chip) if chip.fonts & 0x0C != ROM_C => {
                matches!(code, b' '..=b'Z' | b'a'..=b'z')
            }
            _ => true,
        }
    }

    pub fn has_four_lines(&self) -> bool {
        matches!(self, Self::Us2066(chip) if chip.four_lines)
    }

    pub fn contrast(&self) -> Option<u8> {
        match self {
            Self::None => None,
            Self::St7032(chip) => Some(chip.contrast),
            Self::Us2066(chip) => Some(chip.contrast),
        }
    }
}

impl St7032 {
    fn consume(&mut self, rs: bool, byte: u8) -> bool {
        let bit = |place: u8| byte >> place & 1 == 1;
        match (rs, self.second_table, byte) {
            (true, ..) => return self.writes_icons,
            (_, _, 0x20..=0x3F) => {
                (self.second_table, self.double_height) = (bit(0), bit(2));
                return false;
            }
            // Bias and oscillator.
            (_, true, 0x10..=0x1F) => {}
            (_, true, 0x40..=0x4F) => self.writes_icons = true,
            (_, true, 0x50..=0x5F) => {
                (self.booster, self.contrast) = (bit(2), byte << 4 & 0x30 | self.contrast & 0x0F);
            }
            (_, true, 0x60..=0x6F) => self.follower = bit(3),
            (_, true, 0x70..=0x7F) => self.contrast = self.contrast & 0x30 | byte & 0x0F,
            _ => {
                self.writes_icons &= !matches!(byte, 0x01..=0x03 | 0x40..);
                return false;
            }
        }
        true
    }
}

impl Us2066 {
    fn consume(&mut self, rs: bool, byte: u8) -> bool {
        let bit = |place: u8| byte >> place & 1 == 1;
        match (
            self.pending_command.take(),
            rs,
            self.oled_commands,
            self.extended,
            byte,
        ) {
            (Some(0x71), true, ..) => {}
            (Some(0x72), true, ..) => self.fonts = byte,
            (Some(0x81), false, ..) => self.contrast = byte,
            (Some(0xDA), false, ..) => self.segments_swapped = byte & 0x30 != 0x10,
            (Some(0x23), false, ..) => self.fading = bit(5),
            (Some(0xD5..), false, ..) => {}
            (_, false, _, true, 0x78 | 0x79) => self.oled_commands = bit(0),
            (_, false, true, _, 0x23 | 0x81 | 0xD5 | 0xD9..=0xDC) => {
                self.pending_command = Some(byte)
            }
            (_, _, true, ..) => {}
            (_, true, ..) | (.., 0x01) => return false,
            (.., 0x20..=0x3F) => {
                self.extended = bit(1);
                if self.extended {
                    self.inverted = bit(0);
                } else {
                    (self.double_height, self.special) = (bit(2), bit(0));
                }
                return false;
            }
            (.., true, 0x04..=0x07) => self.mirrored = byte != 0x06,
            (.., true, 0x08..=0x0F) => (self.wide_font, self.four_lines) = (bit(2), bit(0)),
            (.., true, 0x71 | 0x72) => self.pending_command = Some(byte),
            (.., true, 0x80..) => self.scrolled = byte & 0x3F != 0,
            (.., true, _) => {}
            (.., 0x10..=0x1F | 0x40..=0x7F) => return self.special,
            _ => return false,
        }
        true
    }
}
