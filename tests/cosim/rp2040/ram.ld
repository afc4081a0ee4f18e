/* Everything goes into the RP2040's RAM, which the emulator clears, with `start` first. */
ENTRY(start)
PHDRS { ram PT_LOAD FLAGS(5); }
SECTIONS
{
    .all 0x20000000 : { *(.start) *(.text*) *(.rodata*) *(.data*) } :ram
    .bss : { *(.bss*) *(COMMON) } :ram
    /DISCARD/ : { *(.ARM.exidx*) }
}
