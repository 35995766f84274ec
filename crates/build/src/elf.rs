//! An ELF reader for the raw image and the symbols. Not every toolchain has objcopy, and a second
//! link would repeat all of the link-time optimisation.

use std::collections::BTreeMap;
use std::ffi::CStr;

const MAGIC: &[u8] = b"\x7FELF\x02\x01";
const SYMBOL_SIZE: usize = 24;
const SHT_SYMTAB: usize = 2;
const SHT_NOBITS: usize = 8;
const SHF_ALLOC: usize = 2;

struct Section {
    kind: usize,
    is_in_image: bool,
    address: usize,
    offset: usize,
    size: usize,
    /// For a symbol table, the index of the section with its names.
    link: usize,
}

impl Section {
    fn bytes<'a>(&self, elf: &'a [u8]) -> Option<&'a [u8]> {
        elf.get(self.offset..)?.get(..self.size)
    }
}

fn sections(elf: &[u8]) -> Option<Vec<Section>> {
    if !elf.starts_with(MAGIC) {
        return None;
    }
    let (table, entry_size) = (number(elf, 0x28, 8)?, number(elf, 0x3A, 2)?);
    let section = |index: usize| {
        let header = elf.get(table + index * entry_size..)?;
        let (kind, flags) = (number(header, 4, 4)?, number(header, 8, 8)?);
        let size = number(header, 0x20, 8)?;
        Some(Section {
            kind,
            is_in_image: flags & SHF_ALLOC != 0 && kind != SHT_NOBITS && size > 0,
            address: number(header, 0x10, 8)?,
            offset: number(header, 0x18, 8)?,
            size,
            link: number(header, 0x28, 4)?,
        })
    };
    (0..number(elf, 0x3C, 2)?).map(section).collect()
}

/// The name and size of each symbol in the image. Of several at one address, only one is listed.
pub fn loaded_symbols(elf: &[u8]) -> Option<Vec<(&str, usize)>> {
    let sections = sections(elf)?;
    let table = sections.iter().find(|section| section.kind == SHT_SYMTAB)?;
    let names = sections.get(table.link)?.bytes(elf)?;
    let mut by_address = BTreeMap::new();
    for symbol in table.bytes(elf)?.chunks_exact(SYMBOL_SIZE) {
        let (section, size) = (sections.get(number(symbol, 6, 2)?), number(symbol, 16, 8)?);
        if size > 0 && section.is_some_and(|section| section.is_in_image) {
            let name = CStr::from_bytes_until_nul(names.get(number(symbol, 0, 4)?..)?).ok()?;
            by_address.insert(number(symbol, 8, 8)?, (name.to_str().ok()?, size));
        }
    }
    Some(by_address.into_values().collect())
}

/// The raw image, as `objcopy -O binary` makes it.
pub fn flatten(elf: &[u8]) -> Option<Vec<u8>> {
    let loaded = sections(elf)?
        .into_iter()
        .filter(|section| section.is_in_image);
    let loaded = loaded.map(|section| Some((section.address, section.bytes(elf)?)));
    let mut sections: Vec<_> = loaded.collect::<Option<_>>()?;
    sections.sort();
    let start = sections.first()?.0;
    let mut image = Vec::new();
    for (address, bytes) in sections {
        image.resize(address - start, 0);
        image.extend(bytes);
    }
    Some(image)
}

fn number(bytes: &[u8], at: usize, width: usize) -> Option<usize> {
    let mut whole = [0; 8];
    whole[..width].copy_from_slice(bytes.get(at..at + width)?);
    u64::from_le_bytes(whole).try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each section is its type, flags, address, offset and size.
    fn elf(sections: &[[u64; 5]]) -> Vec<u8> {
        let mut elf = MAGIC.to_vec();
        elf.resize(0x40, 0);
        (elf[0x28], elf[0x3A], elf[0x3C]) = (0x48, 0x40, sections.len() as u8);
        elf.extend(b"codedata");
        for &[kind, flags, address, offset, size] in sections {
            let header = [kind << 32, flags, address, offset, size, 0, 0, 0];
            elf.extend(header.into_iter().flat_map(u64::to_le_bytes));
        }
        elf
    }

    #[test]
    fn loaded_sections_lie_at_their_addresses_and_others_are_left_out() {
        let (data, code) = ([1, 3, 0x80006, 0x44, 4], [1, 6, 0x80000, 0x40, 4]);
        let (bss, debug) = ([8, 3, 0x80010, 0x48, 999], [1, 0, 0, 0x40, 8]);
        let image = flatten(&elf(&[debug, data, code, bss]));
        assert_eq!(image.unwrap(), b"code\0\0data");
    }

    #[test]
    fn a_cut_or_foreign_file_gives_no_image() {
        assert_eq!(flatten(&elf(&[[1, 6, 0x80000, 0x40, 999]])), None);
        assert_eq!(flatten(b"code"), None);
    }
}
