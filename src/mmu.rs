//! The MMU, with an identity map: RAM in 4 KiB pages within the first 4 MiB, and all else in 2 MiB blocks.
//!
//! With the MMU off all memory counts as device memory: nothing is cached, unaligned accesses
//! fault, and atomic read-modify-write does not work.

use core::arch::asm;
use core::ops::Range;

use aarch64_cpu::asm::barrier::{SY, dsb, isb};
use aarch64_cpu::registers::{
    MAIR_EL1, ReadWriteable, Readable, SCTLR_EL1, TCR_EL1, TTBR0_EL1, Writeable,
};
use tock_registers::fields::FieldValue;
use tock_registers::register_bitfields;

pub const PAGE: usize = 4096;
const ENTRIES: usize = 512;
const BLOCK: usize = ENTRIES * PAGE;
/// How many blocks, from address 0, are divided into pages.
const PAGED_BLOCKS: usize = 2;
/// A Pi 4's devices end just below 4 GiB.
const ADDRESS_BITS: u64 = 32;
const GIBIBYTES: usize = 1 << (ADDRESS_BITS - 30);

register_bitfields![u64,
    Descriptor [
        KIND OFFSET(0) NUMBITS(2) [Block = 1, TableOrPage = 3],
        /// An index into MAIR_EL1.
        MEMORY OFFSET(2) NUMBITS(3) [Device = 0, Cached = 1, Uncached = 2],
        READ_ONLY OFFSET(7) NUMBITS(1) [],
        SHAREABILITY OFFSET(8) NUMBITS(2) [Inner = 3],
        /// If clear, the first access faults.
        ACCESSED OFFSET(10) NUMBITS(1) [],
        /// For EL1 and EL0. Devices need it too, or the core may fetch from them speculatively.
        NEVER_EXECUTE OFFSET(53) NUMBITS(2) [],
    ]
];

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Execute,
    Read,
    Write,
    /// Read and write, bypassing the caches.
    Uncached,
}

#[repr(C, align(4096))]
struct Tables {
    pages: [u64; PAGED_BLOCKS * ENTRIES],
    /// The level 2 tables, back to back.
    blocks: [u64; GIBIBYTES * ENTRIES],
    top: [u64; GIBIBYTES],
}

static mut TABLES: Tables = Tables {
    pages: [0; PAGED_BLOCKS * ENTRIES],
    blocks: [0; GIBIBYTES * ENTRIES],
    top: [0; GIBIBYTES],
};

/// Maps `ram` in pages, and `staging` and `devices` in blocks, and turns on the MMU and the caches.
///
/// # Safety
///
/// Call once, with the MMU off. The ranges must hold everything that the program goes on to use.
pub(crate) unsafe fn enable(
    ram: &[(Range<usize>, Access)],
    staging: Range<usize>,
    devices: Range<usize>,
) {
    let tables = &raw mut TABLES;
    // SAFETY: this runs once and before any other use of `TABLES`, so the reference is the only one.
    let tables = unsafe { &mut *tables };
    let page =
        Descriptor::KIND::TableOrPage + Descriptor::SHAREABILITY::Inner + Descriptor::ACCESSED::SET;
    let cached = page + Descriptor::MEMORY::Cached;
    for (range, access) in ram {
        let flags = match access {
            Access::Execute => cached + Descriptor::READ_ONLY::SET,
            Access::Read => cached + Descriptor::READ_ONLY::SET + Descriptor::NEVER_EXECUTE::SET,
            Access::Write => cached + Descriptor::NEVER_EXECUTE::SET,
            Access::Uncached => {
                page + Descriptor::MEMORY::Uncached + Descriptor::NEVER_EXECUTE::SET
            }
        };
        fill(&mut tables.pages, PAGE, range, flags.value);
    }
    let ram_block = cached + Descriptor::NEVER_EXECUTE::SET;
    let ram_block = Descriptor::KIND::Block.modify(ram_block.value);
    fill(&mut tables.blocks, BLOCK, &staging, ram_block);
    let device = Descriptor::KIND::Block
        + Descriptor::MEMORY::Device
        + Descriptor::ACCESSED::SET
        + Descriptor::NEVER_EXECUTE::SET;
    fill(&mut tables.blocks, BLOCK, &devices, device.value);
    let table = |first: &[u64], index: usize| {
        (first.as_ptr().addr() + index * PAGE) as u64 | Descriptor::KIND::TableOrPage.value
    };
    for block in 0..PAGED_BLOCKS {
        tables.blocks[block] = table(&tables.pages, block);
    }
    tables.top = core::array::from_fn(|index| table(&tables.blocks, index));

    MAIR_EL1.write(
        MAIR_EL1::Attr0_Device::nonGathering_nonReordering_noEarlyWriteAck
            + MAIR_EL1::Attr1_Normal_Inner::WriteBack_NonTransient_ReadWriteAlloc
            + MAIR_EL1::Attr1_Normal_Outer::WriteBack_NonTransient_ReadWriteAlloc
            + MAIR_EL1::Attr2_Normal_Inner::NonCacheable
            + MAIR_EL1::Attr2_Normal_Outer::NonCacheable,
    );
    TCR_EL1.write(
        TCR_EL1::T0SZ.val(64 - ADDRESS_BITS)
            + TCR_EL1::TG0::KiB_4
            + TCR_EL1::SH0::Inner
            + TCR_EL1::IRGN0::WriteBack_ReadAlloc_WriteAlloc_Cacheable
            + TCR_EL1::ORGN0::WriteBack_ReadAlloc_WriteAlloc_Cacheable
            + TCR_EL1::EPD1::DisableTTBR1Walks
            + TCR_EL1::TG1::KiB_4
            + TCR_EL1::IPS::Bits_32,
    );
    TTBR0_EL1.set(tables.top.as_ptr() as u64);
    dsb(SY);
    // SAFETY: this only discards cached translations and instructions. The data caches need no
    // such step: both kinds of core invalidate them at reset, and the boot stub leaves them off.
    unsafe {
        asm!(
            "tlbi vmalle1",
            "ic iallu",
            options(nostack, preserves_flags)
        )
    };
    dsb(SY);
    isb(SY);
    SCTLR_EL1.modify(
        SCTLR_EL1::M::Enable
            + SCTLR_EL1::A::Disable
            + SCTLR_EL1::C::Cacheable
            + SCTLR_EL1::I::Cacheable,
    );
    isb(SY);
}

/// Maps `range` in a table whose entries each cover `unit` bytes.
fn fill(table: &mut [u64], unit: usize, range: &Range<usize>, flags: u64) {
    let mut address = range.start;
    while address < range.end
        && let Some(entry) = address
            .checked_div(unit)
            .and_then(|index| table.get_mut(index))
    {
        *entry = address as u64 | flags;
        address += unit;
    }
}

pub(crate) fn is_enabled() -> bool {
    SCTLR_EL1.is_set(SCTLR_EL1::M)
}

/// Adds RAM that the GPU reads, bypassing the caches. Refuses if that would touch the kernel's own pages
/// or a device's.
///
/// As normal memory, its writes are gathered into bursts and reach RAM with no cache maintenance.
pub fn map_uncached(range: Range<usize>) -> bool {
    map_blocks(range, Descriptor::MEMORY::Uncached)
}

/// Adds ordinary RAM, on the same terms.
pub fn map_cached(range: Range<usize>) -> bool {
    map_blocks(range, Descriptor::MEMORY::Cached)
}

fn map_blocks(range: Range<usize>, memory: FieldValue<u64, Descriptor::Register>) -> bool {
    let flags = Descriptor::KIND::Block
        + memory
        + Descriptor::SHAREABILITY::Inner
        + Descriptor::ACCESSED::SET
        + Descriptor::NEVER_EXECUTE::SET;
    let tables = &raw mut TABLES;
    // SAFETY: only core 0 runs this code. Only a fault can interrupt this, and then it never resumes.
    let blocks = unsafe { &mut (*tables).blocks };
    let descriptor = |block: usize| (block * BLOCK) as u64 | flags.value;
    let wanted = range.start / BLOCK..range.end.div_ceil(BLOCK);
    let is_free = |block| {
        let entry = blocks.get(block);
        block >= PAGED_BLOCKS
            && entry.is_some_and(|&entry| entry == 0 || entry == descriptor(block))
    };
    if wanted.is_empty() || !wanted.clone().all(is_free) {
        return false;
    }
    wanted.for_each(|block| blocks[block] = descriptor(block));
    // No TLB holds an entry that was invalid, and the walker sees the caches, so barriers suffice.
    dsb(SY);
    isb(SY);
    true
}
