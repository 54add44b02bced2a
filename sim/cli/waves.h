/* --waves: a machine on the RTL, whose signals go to a file for a window of instructions. */
#ifndef SIM_CLI_WAVES_H
#define SIM_CLI_WAVES_H

#include "sim/base/output.h"
#include "sim/cli/command.h"
#include "sim/engine/platform.h"

#define WAVES_COUNTED UINT64_MAX

/* Start with zeros. It must not move while its machine is open. */
struct wave_file {
    struct waves waves;
    struct output output;
    char *folder, *fst_path; /* Verilator's file, until it is whole */
    bool as_vcd, recorded;
    uint64_t at, warmup;
    struct engine *engine;
    struct machine *machine;
};

/*
 * Without --waves, these are machine_open and machine_close. The window is the instruction with the
 * index `at`, or with WAVES_COUNTED all that follow the warm-up. `ok` says how the run went, and is
 * returned unless the file fails.
 */
struct machine *waves_open_machine(struct wave_file *file, const struct invocation *invocation,
                                   struct job job, uint64_t at, struct error *error);
bool waves_close_machine(struct wave_file *file, bool ok, struct error *error);

#endif
