//! QEMU before 8.1 passes `-append` in an ATAG list. This module finds the command line there.
//!
//! A tag is its length in 32-bit words, its kind, and its content. The list starts with a CORE tag
//! and ends with a length of 0.

const CORE: u32 = 0x5441_0001;
const CMDLINE: u32 = 0x5441_0009;
const HEADER_BYTES: usize = 8;

/// The command line in the list at the start of `memory`, which may hold anything else instead.
pub fn command_line_in_tags(memory: &[u8]) -> Option<&[u8]> {
    let mut rest = memory;
    let mut tags = core::iter::from_fn(|| {
        let word = |index: usize| Some(u32::from_le_bytes(*rest.get(4 * index..)?.first_chunk()?));
        let (length, kind) = (usize::try_from(word(0)?).ok()?.checked_mul(4)?, word(1)?);
        let content = rest.get(HEADER_BYTES..length)?;
        rest = &rest[length..];
        Some((kind, content))
    });
    tags.next().filter(|&(kind, _)| kind == CORE)?;
    tags.find(|&(kind, _)| kind == CMDLINE)?
        .1
        .split(|&byte| byte == 0)
        .next()
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIST: &[u8] = b"\x02\0\0\0\x01\0AT\x04\0\0\0\x02\0AT\0\0\0\x3c\0\0\0\0\x04\0\0\0\x09\0ATlcd.e\0\xAA\xAA\0\0\0\0\0\0\0\0";

    #[test]
    fn finds_the_text_up_to_its_nul() {
        assert_eq!(command_line_in_tags(LIST), Some(&b"lcd.e"[..]));
    }

    #[test]
    fn anything_else_has_none() {
        let device_tree = b"\xd0\x0d\xfe\xed\0\0\x70\0\0\0\0\x48";
        let endless = b"\x02\0\0\0\x01\0AT\x01\0\0\0\x02\0AT";
        for memory in [&LIST[8..], &LIST[..36], device_tree, endless, &[]] {
            assert_eq!(command_line_in_tags(memory), None);
        }
    }
}
