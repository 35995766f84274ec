/* The memory layout. src/memory.rs draws it, and gives each part its permissions. */

ENTRY(_start)

PAGE = 4K;

SECTIONS {
    /* config.txt's kernel_address, and where QEMU loads a raw image. */
    . = 0x80000;

    __text_start = .;
    .text : { KEEP(*(.text.entry)) *(.text .text.*) }

    /* The image is not padded to pages: constants fill the code's last one and the data's first. */
    __text_end = ALIGN(PAGE);
    .rodata : { *(.rodata .rodata.*) *(.got) }

    /* No page holds both code and data. */
    . = MAX(., __text_end);
    __data_start = . - . % PAGE;
    .data : { *(.data .data.*) }

    .bss (NOLOAD) : ALIGN(PAGE) {
        __bss_start = .;
        *(.bss.uncached)
        . = ALIGN(PAGE);
        __uncached_end = .;
        *(.bss .bss.*)
        . = ALIGN(16);
        __bss_end = .;
    }

    /* Below each stack is a page that stays unmapped. */
    . = ALIGN(PAGE);
    . += PAGE;
    __stack_start = .;
    . += 128K;
    __stack_end = .;

    . += PAGE;
    __exception_stack_start = .;
    . += 64K;
    __exception_stack_end = .;

    /* The heap is mapped in 2 MiB blocks, so its size costs no time at boot. */
    __heap_start = 4M;
    __heap_end = __heap_start + 8M;

    /* An image that arrives over a console is unpacked here. */
    __staging_start = 16M;
    __staging_end = __staging_start + 4M;

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}

ASSERT(__bss_start <= 2M, "the image is over 1.5 MiB, so entry.s would overwrite itself when it moves it from 0x200000")
ASSERT(__exception_stack_end <= 4M, "only the first 4 MiB of RAM are mapped in pages")
ASSERT(__heap_end <= __staging_start, "the heap overlaps the staging area")
