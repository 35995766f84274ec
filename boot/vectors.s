// The exception vectors: four groups of synchronous, IRQ, FIQ and SError, 128 bytes apart.

// A fault never returns, so it may start the exception stack afresh, even after overflowing it.
.macro fault kind
    .balign 128
    ldr     x0, =__exception_stack_end
    mov     sp, x0
    mov     x0, #\kind
    b       {fault}
.endm

.section .text.vectors, "ax"
.balign 2048
.global vectors
vectors:
    // From the main program, on SP_EL0.
    fault 0
    .balign 128
    b       interrupt
    fault 2
    fault 3

    // From a handler, and from the two kinds of EL0, which never runs.
    .rept 3
    fault 0
    fault 1
    fault 2
    fault 3
    .endr

// Saves what a called function may change. The target has no floating point, and interrupts do
// not nest, so ELR and SPSR are safe where they are.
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
