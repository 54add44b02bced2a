/* From the command line of `sweep`, and the experiment that it may name, to a plan. */
#ifndef SIM_CLI_SWEEP_PLAN_H
#define SIM_CLI_SWEEP_PLAN_H

#include "sim/cli/command.h"
#include "sim/sweep/experiment.h"

/* Each flag that configures adds an axis to a `struct plan`, so that their order is kept. */
bool take_varied(void *plan, const char *assignment, struct error *error);
bool take_fixed_key(void *plan, const char *assignment, struct error *error);
bool take_fixed_preset(void *plan, const char *name, struct error *error);
bool take_fixed_file(void *plan, const char *path, struct error *error);

/* `typed` holds what those added, and is emptied into `plan`, which is then checked. */
bool make_plan(const struct invocation *invocation, struct plan *typed,
               struct experiment *experiment, struct plan *plan, struct error *error);

#endif
