/* The stack comes first, so that an overflow leaves the image and is caught. */
ENTRY(reset)

PHDRS {
    stack PT_LOAD FLAGS(6);
    code PT_LOAD FLAGS(5);
    constants PT_LOAD FLAGS(4);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = 0x40000000; /* RV64_IMAGE */
    .stack (NOLOAD) : { . += 256K; stack_top = .; } :stack
    .text ALIGN(4K) : { *(.text .text.*) } :code
    .rodata ALIGN(4K) : { *(.rodata .rodata.* .srodata .srodata.*) } :constants
    .data ALIGN(4K) : { *(.data .data.* .sdata .sdata.*) } :data
    .bss : { *(.sbss .sbss.* .bss .bss.* COMMON) } :data
    .interface 0 (INFO) : { KEEP(*(.interface)) }
    /DISCARD/ : { *(.eh_frame .riscv.attributes) }
}
