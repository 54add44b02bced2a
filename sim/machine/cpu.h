/* The processor, one instruction at a time. This is the definition; shortcut.c must equal it. */
#ifndef SIM_MACHINE_CPU_H
#define SIM_MACHINE_CPU_H

#include "sim/machine/state.h"

/* Takes the instruction at the cursor, of which the first `done` operands are already done. */
void cpu_begin(struct process *process, unsigned done);

/*
 * One attempt at the instruction in flight: it retires, or traps on a page fault. If the MMU has
 * already translated the next page that it needs, `translated` is the answer; else it is NULL.
 */
void cpu_attempt(struct machine *machine, const struct mmu_result *translated);

/* The firmware has just let the current process run: closes the books on its fault, if any. */
void cpu_resume(struct machine *machine);

/* Time that an access lost to a walk, a refill or a fault. It fits two registers. */
struct loss {
    uint64_t cycles;
    uint32_t walks, faults;
};

/* `fetch` has size 0, and `code` is NULL, where the trace gives none. */
void cpu_blame(struct machine *machine, struct operand fetch, const uint8_t *code, uint64_t address,
               struct loss loss);

#endif
