/* The address space of the RV64 firmware, which runs in machine mode, untranslated. */
#ifndef OS_RV64_ADDRESSES_H
#define OS_RV64_ADDRESSES_H

/* The busy pages differ in the low bits of their numbers, so as not to collide in Unicorn's TLB. */
#define RV64_REGISTERS 0x10000000 /* hw_register n is the 64 bits at 8 * n */
#define RV64_IMAGE 0x40000000     /* stack, code and data; see firmware.ld */
#define RV64_IMAGE_BYTES 0x10000000
#define RV64_MAILBOX 0x60020000
#define RV64_ARENA 0x1000068000
#define RV64_MEMORY 0x80000000000000 /* simulated physical memory, for the page tables */
#define RV64_MEMORY_BYTES 0x80000000000000

/* At a trap, mcause holds an os_entry. This one has a shorter way in. */
#define RV64_CAUSE_REFILL 2

#endif
