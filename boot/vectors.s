// The exception vectors: four groups of synchronous, IRQ, FIQ and SError, 128 bytes apart.
//
// All Rust code runs at EL1 on SP_EL1, so EL1 only uses the second group. The table starts at
// _start, and entry.s fills the place of the first group, which saves a small program 3 KiB.

// A fault never returns. It gets a stack of its own, so that it can report a stack overflow.
.macro fault kind
    ldr     x0, =__exception_stack_end
    mov     sp, x0
    mov     x0, #\kind
    b       {exception}
.endm

.org 0x200
    fault 0

// Saves what a called function may change. The target has no floating point, and interrupts do
// not nest, so ELR and SPSR need no saving.
.org 0x280
interrupt:
    stp     x0, x1, [sp, #-160]!
    stp     x2, x3, [sp, #16]
    stp     x4, x5, [sp, #32]
    stp     x6, x7, [sp, #48]
    stp     x8, x9, [sp, #64]
    stp     x10, x11, [sp, #80]
    stp     x12, x13, [sp, #96]
    stp     x14, x15, [sp, #112]
    stp     x16, x17, [sp, #128]
    stp     x18, x30, [sp, #144]
    bl      {interrupt}
    ldp     x18, x30, [sp, #144]
    ldp     x16, x17, [sp, #128]
    ldp     x14, x15, [sp, #112]
    ldp     x12, x13, [sp, #96]
    ldp     x10, x11, [sp, #80]
    ldp     x8, x9, [sp, #64]
    ldp     x6, x7, [sp, #48]
    ldp     x4, x5, [sp, #32]
    ldp     x2, x3, [sp, #16]
    ldp     x0, x1, [sp], #160
    eret

.org 0x300
    fault 2

.org 0x380
    fault 3

// EL2 uses the table too, for the HVC of src/chainload.rs alone. Its MMU and caches are off. Write back
// and drop every line that EL1 may have cached, or it would later overwrite or hide the new image.
.org 0x400
    ldr     x1, =_start
    ldr     x2, =__staging_end
1:  dc      civac, x1
    add     x1, x1, #64
    cmp     x1, x2
    b.lo    1b
    dsb     sy
    ic      iallu
    dsb     sy
    isb
    mrs     x0, tpidr_el2
    ldr     x1, =__staging_start
    br      x1
