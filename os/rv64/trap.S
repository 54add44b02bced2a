/* Reset and the trap entry. Between traps, mscratch holds the top of the firmware's stack. */
#include "os/rv64/addresses.h"

#define FRAME_BYTES (32 * 8) /* mepc, then x1 to x31 */
#define SCRATCH 1, 5, 6, 7, 10, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31
#define PRESERVED 3, 4, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27 /* by C functions */

    .option arch, +zicsr

.macro each instruction, registers:vararg
    .irp n, \registers
    \instruction x\n, 8 * \n(sp)
    .endr
.endm

.macro call_os_enter /* with the entry in a2 */
    li a0, RV64_MAILBOX
    li a1, 0
    call os_enter
.endm

    .text
    .globl reset
    .type reset, @function
reset:
    la t0, stack_top
    csrw mscratch, t0
    la t0, trap_entry
    csrw mtvec, t0
    mret
    .size reset, . - reset

    .globl trap_entry
    .type trap_entry, @function
trap_entry:
    csrrw sp, mscratch, sp
    addi sp, sp, -FRAME_BYTES
    each sd, SCRATCH
    csrr a2, mcause
    li t0, RV64_CAUSE_REFILL
    bne a2, t0, 1f

    /* A refill returns to the same process, so what C preserves need not be saved. */
    call_os_enter
    j 2f

1:  each sd, PRESERVED
    csrr t0, mepc
    sd t0, 0(sp)
    call_os_enter
    ld t0, 0(sp)
    csrw mepc, t0
    each ld, PRESERVED

2:  each ld, SCRATCH
    addi sp, sp, FRAME_BYTES
    csrrw sp, mscratch, sp
    mret
    .size trap_entry, . - trap_entry

    .section .interface, ""
    .incbin "interface.txt"
