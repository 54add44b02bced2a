/*
 * The fast engine's way through whole blocks. While accesses hit the first-level TLBs, a block
 * costs one check for its fetches and one for each data access, and the counters are brought up to
 * date only at the end. It changes no counter, no replacement state and no interrupt's place.
 */
#ifndef SIM_MACHINE_SHORTCUT_H
#define SIM_MACHINE_SHORTCUT_H

#include "sim/machine/state.h"

/* NULL where the engine, the hardware or the policy allows no shortcut. Free it with free(). */
struct shortcut *shortcut_open(struct machine *machine);

/* Runs the current process from its cursor, which is at an instruction. False if it did nothing. */
bool shortcut_run(struct machine *machine);

#endif
