/*
 * A sweep as a Slurm job array. Each task repeats the command that submitted it, finds from its
 * environment that it is a task, and runs one shard into the sweep's folder.
 */
#ifndef SIM_SWEEP_SLURM_H
#define SIM_SWEEP_SLURM_H

#include "sim/sweep/sweep.h"

/* Slurm's default MaxArraySize allows no more. */
enum { SLURM_DEFAULT_TASKS = 1000 };

/*
 * Runs the needed cells in at most that many tasks, and waits. The sweep has a folder. `words`
 * are the program's arguments. A cell that no task delivered is a failed one.
 */
bool slurm_run(struct sweep *sweep, size_t tasks, const char *const *words, struct error *error);

/* In a task, gives a sweep that is not yet open its shard and folder, and returns true. */
bool slurm_adopt_task(struct sweep *sweep);

#endif
