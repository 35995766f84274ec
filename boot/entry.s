// The first instructions. The boot firmware's stub jumps here on core 0, at EL2, with interrupts
// masked, the MMU and caches off and no stack. x0 holds a device tree, an ATAG list, or 0. x3 is 0,
// unless another image has loaded this one (src/chainload.rs).

.section .text.entry, "ax"
.global _start
_start:
    // The header, which crates/loader/src/header.rs checks. The build fills in the two zeros.
    b       0f
    .word   0
    .asciz  "barelcd"
    .word   {kind}
park:
    wfi
    b       park
    .word   0

    // The kind of core identifies the SoC. On any other, such as a Pi 5's, no address is known.
0:  mrs     x2, midr_el1
    ubfx    x1, x2, #4, #12
    cmp     x1, #{bcm2837_core}
    b.eq    1f
    cmp     x1, #{bcm2711_core}
    b.ne    park

    // Any other way in, such as every core at once or EL3, is not supported.
1:  mrs     x1, mpidr_el1
    tst     x1, #0xFF
    b.ne    park
    mrs     x1, CurrentEL
    cmp     x1, #(2 << 2)
    b.ne    park

    // EL1 reads this register in place of MIDR_EL1.
    msr     vpidr_el2, x2

    // Without config.txt's kernel_address, as on a Raspberry Pi OS card, the image may be at
    // 0x200000. A loaded one is in the staging area. Copy it to where it is linked, and restart.
    adr     x1, _start
    ldr     x2, =_start
    cmp     x1, x2
    b.eq    2f
    ldr     x6, =__bss_start
1:  ldp     x4, x5, [x1], #16
    stp     x4, x5, [x2], #16
    cmp     x2, x6
    b.lo    1b
    dsb     sy
    ic      iallu
    dsb     sy
    isb
    ldr     x1, =_start
    br      x1

    // Cores 1-3 poll these addresses with wfe, which does not sleep in QEMU. Send them to wfi.
    // The caches are still off, so the stores need no clean.
2:  adr     x1, park
    mov     x2, #0xE0
    stp     x1, x1, [x2]
    str     x1, [x2, #16]
    dsb     sy
    sev

    // The next image gets the same x0.
    msr     tpidr_el2, x0

    // Let EL1 use the physical counter and timer.
    mov     x1, #0b11
    msr     cnthctl_el2, x1

    // EL1 is 64-bit, and nothing traps to EL2. The rest of these values are reserved bits.
    mov     x1, #(1 << 31)
    msr     hcr_el2, x1
    mov     x1, #0x33FF
    msr     cptr_el2, x1

    // SCTLR_EL1 has no defined value at reset: little-endian, MMU and caches off. Alignment
    // checks are on, since a board faults on an unaligned access for as long as the MMU is off,
    // and QEMU 7.2 would not.
    ldr     x1, =0x30D0080A
    msr     sctlr_el1, x1

    // The vector table (vectors.s), and the stack.
    ldr     x1, =_start
    msr     vbar_el1, x1
    msr     vbar_el2, x1
    ldr     x1, =__stack_end
    msr     sp_el1, x1

    // RAM is not zeroed on a board.
    ldr     x1, =__bss_start
    ldr     x2, =__bss_end
1:  cmp     x1, x2
    b.hs    2f
    stp     xzr, xzr, [x1], #16
    b       1b

    // Drop to EL1 on SP_EL1, with interrupts still masked and x0 untouched. The null frame ends
    // a debugger's backtrace.
2:  mov     x1, #0x3C5
    msr     spsr_el2, x1
    ldr     x1, ={main}
    msr     elr_el2, x1
    mov     x1, x3
    mov     x29, xzr
    mov     x30, xzr
    eret
.ltorg
