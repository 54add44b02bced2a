/* The pages of an instruction that has faulted stay put until it retires, so that it can. */
#ifndef OS_FAULT_PINS_H
#define OS_FAULT_PINS_H

#include "os/vm/pages.h"

void mapping_pin(struct mapping *mapping);
void pins_release(struct kernel *kernel, struct process *process);

/* Opens the process's attempt unless it is open, and pins what it has touched. */
void attempt_note_fault(struct kernel *kernel, struct process *process, const struct os_trap *trap);
void attempt_close(struct kernel *kernel, struct process *process);

/* Stops the run, and says how many frames the attempt needs. */
void attempt_give_up(struct kernel *kernel, const struct process *process);

#endif
