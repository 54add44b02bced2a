/* A process's life as its trace tells it: its start, its records, its children and its end. */
#ifndef SIM_MACHINE_PROCESS_H
#define SIM_MACHINE_PROCESS_H

#include "sim/machine/state.h"

/* Starts one process for each trace. */
void processes_spawn(struct machine *machine);

/*
 * True if the current process's next business is an instruction. If not, this has done one step of
 * that business, such as a call, and another process may be current.
 */
bool process_reaches_instruction(struct machine *machine);

void process_close(struct process *process);

#endif
