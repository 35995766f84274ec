//! Behaviour of real boards that QEMU lacks, provoked by patching the image or its memory.

use std::fs;
use std::iter::repeat_with;

use barelcd_tests::{Boot, Debugger, image, panel, repository};

/// QEMU starts a kernel at 0x80000. This one is a jump to 0x200000, and noise all the way there.
#[test]
fn starts_from_the_boot_firmwares_default_address() {
    const DISTANCE: u32 = 0x20_0000 - 0x8_0000;
    const BRANCH: u32 = 0x1400_0000;
    let mut noise = fastrand::Rng::with_seed(2837);
    let mut memory = (BRANCH | (DISTANCE / 4)).to_le_bytes().to_vec();
    memory.extend(repeat_with(|| noise.u8(..)).take(DISTANCE as usize - 4));
    memory.extend(fs::read(image()).expect("kernel8.img; run make"));
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, memory).unwrap();

    let mut board = Boot::new("lcd.size=8x2", panel(8, 2))
        .image(file.path())
        .start();
    assert_eq!(
        board.show("msg Moved to 0x80000").text(),
        ["Moved to", " 0x80000"]
    );
}

/// After the timer is loaded, ISTATUS may for a moment still tell of the expiry before. In this copy
/// of the image it always does: each read of CNTP_CTL is made a constant with that bit set.
#[test]
fn no_wait_is_cut_short_by_a_stale_timer_status() {
    const MRS_CNTP_CTL: u32 = 0xD53B_E220;
    const MOV_7: u32 = 0xD280_00E0;
    const REGISTER: u32 = 0x1F;
    let original = fs::read(image()).expect("kernel8.img; run make");
    let mut stale = original.clone();
    for bytes in stale.chunks_exact_mut(4) {
        let word = u32::from_le_bytes(bytes.try_into().unwrap());
        if word & !REGISTER == MRS_CNTP_CTL {
            bytes.copy_from_slice(&(MOV_7 | word & REGISTER).to_le_bytes());
        }
    }
    assert!(stale != original, "the image never reads CNTP_CTL");
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, stale).unwrap();

    let mut board = Boot::new("lcd.text=Patient", panel(16, 2))
        .image(file.path())
        .start();
    assert_eq!(board.screen().text()[0].trim_end(), "Patient");
    assert_eq!(board.panel().violation_count(), 0);
}

#[test]
fn on_a_pi_5s_core_it_parks_and_touches_nothing() {
    const WFI: u32 = 0xD503_207F;
    let cortex_a76 = ["-global", "cortex-a53-arm-cpu.midr=0x414fd0b1"];
    let (_board, mut debugger) = Boot::new("", panel(16, 2)).qemu_args(cortex_a76).halt();
    // The spin table, the start of BSS, the pins' functions, and the enabled interrupts.
    let image_end = 0x8_0000 + image().metadata().unwrap().len() as usize;
    let bss = image_end.next_multiple_of(0x1000);
    debugger.set_memory(bss, &[0xA5; 64]);
    let state = |debugger: &mut Debugger| {
        let registers = [
            0x3F20_0000,
            0x3F20_0004,
            0x3F20_000C,
            0x3F00_B214,
            0x4000_0040,
        ];
        let memory = [0xC0, bss].map(|address| debugger.memory(address, 64));
        (memory, registers.map(|address| debugger.register(address)))
    };
    let before = state(&mut debugger);
    debugger.resume();
    // A core that sleeps is one instruction past its `wfi`.
    let is_asleep = (0..10_000).any(|_| {
        let at = debugger.program_counter();
        at > 0x8_0000 && debugger.register(at - 4) == WFI
    });
    assert!(is_asleep);
    assert_eq!(state(&mut debugger), before);
}

/// The places where a 64-bit multiply-accumulate comes straight after a load or a store.
fn erratum_835769_places(code: &[u32]) -> Vec<usize> {
    let is_access = |word: u32| word & 0x0A00_0000 == 0x0800_0000;
    let accumulates = |word: u32| {
        word >> 24 == 0x9B && matches!(word >> 21 & 7, 0 | 1 | 5) && word >> 10 & 31 != 31
    };
    (1..code.len())
        .filter(|&at| is_access(code[at - 1]) && accumulates(code[at]))
        .collect()
}

#[test]
fn no_code_can_meet_the_cortex_a53s_erratum_835769() {
    // ldr x1, [x19, #8]; madd x0, x20, x8, x2; and the same with a nop between them.
    let (load, nop, madd) = (0xF940_0661, 0xD503_201F, 0x9B08_0A80);
    assert_eq!(erratum_835769_places(&[load, madd, load, nop, madd]), [1]);

    let elf = fs::read(repository().join("kernel8.elf")).expect("kernel8.elf; run make");
    let field = |at: usize| u64::from_le_bytes(elf[at..at + 8].try_into().unwrap()) as usize;
    // The first program header is the code's.
    let header = field(0x20);
    let (offset, address, size) = (field(header + 8), field(header + 16), field(header + 32));
    assert_eq!(address, 0x8_0000);
    let code: Vec<u32> = elf[offset..offset + size]
        .chunks_exact(4)
        .map(|word| u32::from_le_bytes(word.try_into().unwrap()))
        .collect();
    assert_eq!(erratum_835769_places(&code), [0; 0]);
}

barelcd_tests::also_on_a_pi_4! {
    starts_from_the_boot_firmwares_default_address,
}
