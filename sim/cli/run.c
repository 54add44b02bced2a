#include "sim/cli/simulate.h"
#include "sim/report/json.h"
#include "sim/report/summary.h"

static bool report(const struct invocation *invocation, const struct results *results,
                   struct error *error)
{
    if (invocation->json)
        json_print(results_json(results), JSON_PRETTY, stdout);
    else
        print_summary(results, stdout);
    return conclude(results, error);
}

static bool run(const struct invocation *invocation, void *options, struct error *error)
{
    (void)options;
    struct job job;
    if (!invocation_job(invocation, &job, error))
        return false;
    struct machine *machine = machine_open(&job, error);
    bool ok = machine && simulate(machine, UINT64_MAX, error) == MACHINE_ENDED &&
              report(invocation, machine_results(machine), error);
    machine_close(machine);
    return ok;
}

const struct command run_command = {
    .name = "run",
    .synopsis = "TRACE... [FLAG]...",
    .summary = "Simulate traces, one process each, and say where the cycles went",
    .examples = "mmusim run app.mmt -s mem.size=8M\n"
                "mmusim run a.mmt b.mmt -p skylake -p linux -p hdd --json\n"
                "xz -dc app.lackey.xz | mmusim run - --warmup 1M --limit 10M\n",
    .least_arguments = 1,
    .most_arguments = OS_MAX_PROCESSES,
    .shared_flags = FLAGS_SIMULATION,
    .run = run,
};
