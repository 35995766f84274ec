//! A bitstream is the design for a PiXi's FPGA, as Xilinx's tools write it for a Spartan-3A or -6.
//!
//! After any header come bytes of 0xFF, a sync word, and packets of 16-bit words, high byte first.
//! The boot firmware does not say how long the file is, so the packets are followed to the command
//! that ends them. That also finds a file that was cut short. The FPGA checks the CRC.

use core::fmt;

const PADDING: u8 = 0xFF;
const SYNC: [u8; 4] = [PADDING, PADDING, 0xAA, 0x99];
/// A Spartan-6's sync word goes on with this.
const LONG_SYNC: usize = 0x5566;
/// The header of a .bit file takes about 100 bytes.
const MAX_SYNC_OFFSET: usize = 1024;
const NO_OPERATION: usize = 0x2000;
const WRITE_COMMAND: usize = 0x30A1;
const DESYNC: usize = 0x000D;

/// A whole bitstream, without what lay before and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bitstream<'a> {
    /// Up to the command that starts the design.
    pub(crate) body: &'a [u8],
    pub(crate) ending: &'a [u8],
    pixi_version: u8,
}

/// Why there is no [`Bitstream`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitstreamError {
    /// It does not even begin like one.
    Missing,
    NoSyncWord,
    /// The packet at this offset is no packet, or ends too late.
    Broken(usize),
}

impl fmt::Display for BitstreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing | Self::NoSyncWord => f.write_str("it has no sync word (AA 99)"),
            Self::Broken(at) => write!(f, "it is cut short or damaged, by byte {at}"),
        }
    }
}

impl<'a> Bitstream<'a> {
    /// Where config.txt has the boot firmware put the file: far above the kernel, and far below the
    /// device tree and the GPU's memory on a board of 512 MiB.
    pub const ADDRESS: usize = 0x0200_0000;
    /// The larger FPGA takes about 340,000 bytes.
    pub const MAX_BYTES: usize = 512 * 1024;

    /// The bitstream at the start of `memory`, which may hold anything else instead.
    pub fn find(memory: &'a [u8]) -> Result<Self, BitstreamError> {
        let head = &memory[..memory.len().min(MAX_SYNC_OFFSET)];
        let is_padding = |byte: &&u8| **byte == PADDING;
        let Some(sync) = head.windows(SYNC.len()).position(|bytes| bytes == SYNC) else {
            // RAM that nothing has written may well be all ones.
            let padding = head.iter().take_while(is_padding).count();
            return Err(match padding {
                16..=64 => BitstreamError::NoSyncWord,
                _ => BitstreamError::Missing,
            });
        };
        let start = sync - head[..sync].iter().rev().take_while(is_padding).count();
        let word = |at: usize| Some(u16::from_be_bytes(*memory.get(at..)?.first_chunk()?).into());

        let mut at = sync + SYNC.len();
        let is_spartan_6 = word(at) == Some(LONG_SYNC);
        at += 2 * usize::from(is_spartan_6);
        let words_after = |at: usize| {
            let header: usize = word(at)?;
            match header >> 13 {
                1 => Some(header & 0x1F),
                // Frames: two words of length, and on a Spartan-6 two of CRC at the end.
                2 => Some(word(at + 2)? << 16 | word(at + 4)?)
                    .filter(|&words: &usize| words < Self::MAX_BYTES)
                    .map(|words| words + if is_spartan_6 { 4 } else { 2 }),
                _ => None,
            }
        };
        while (word(at), word(at + 2)) != (Some(WRITE_COMMAND), Some(DESYNC)) {
            let next = words_after(at).map(|words| at + 2 + 2 * words);
            at = next
                .filter(|&next| next < memory.len())
                .ok_or(BitstreamError::Broken(at))?;
        }
        let mut end = at + 4;
        while word(end) == Some(NO_OPERATION) {
            end += 2;
        }
        // The command's own header gives the FPGA time to check the CRC before it.
        Ok(Self {
            body: &memory[start..at + 2],
            ending: &memory[at + 2..end],
            pixi_version: 1 + u8::from(is_spartan_6),
        })
    }

    /// 1 for a Spartan-3A's design, and 2 for a Spartan-6's.
    pub fn pixi_version(&self) -> u8 {
        self.pixi_version
    }
}
