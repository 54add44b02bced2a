/* One workload on one machine, run on both firmwares. */
#ifndef SIM_CALIBRATE_TRIAL_H
#define SIM_CALIBRATE_TRIAL_H

#include "sim/calibrate/fit.h"
#include "sim/machine/machine.h"

struct trial_cost {
    uint64_t faults;
    uint64_t software; /* cycles of instructions, or of the table's steps */
    uint64_t firmware; /* those, and the hardware's traps, flushes, zeroing and copying */
};

/* Lowers the job's limit until it takes not many more faults than this. */
bool trial_shorten(struct job *job, uint64_t faults, struct error *error);

/* Adds each trap's steps and measured cycles to the fit. Every job weighs the same. */
bool trial_sample(const struct job *job, struct fit *fit, struct error *error);

/* An ordinary run. */
bool trial_measure(const struct job *job, enum firmware_cpu cpu, struct trial_cost *cost,
                   struct error *error);

#endif
