#include "sim/calibrate/trial.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

static struct machine *open_on(struct job job, enum firmware_cpu cpu, struct error *error)
{
    job.config.firmware_cpu = cpu;
    return machine_open(&job, error);
}

static bool watch_run(const struct job *job, enum firmware_cpu cpu, struct observer observer,
                      struct counters *counters, struct error *error)
{
    struct machine *machine = open_on(*job, cpu, error);
    if (!machine)
        return false;
    machine_watch(machine, observer);
    bool ok = machine_run(machine, UINT64_MAX, error) == MACHINE_ENDED &&
              (!machine_results(machine)->partial || fail(error, "interrupted"));
    if (ok)
        *counters = machine_results(machine)->total.counters;
    machine_close(machine);
    return ok;
}

/* So that nothing here depends on the table that is being replaced. */
static struct job untimed(const struct job *job)
{
    struct job copy = *job;
    memset(copy.config.work_cost, 0, sizeof copy.config.work_cost);
    copy.untimed_rv64 = true;
    return copy;
}

bool trial_shorten(struct job *job, uint64_t faults, struct error *error)
{
    const uint64_t slice = 4096;
    struct machine *machine = open_on(untimed(job), FIRMWARE_ON_HOST, error);
    if (!machine)
        return false;
    enum machine_state state;
    do
        state = machine_run(machine, slice, error);
    while (state == MACHINE_PAUSED &&
           counters_faults(&machine_results(machine)->total.counters) < faults);
    if (state == MACHINE_PAUSED)
        job->limit = machine_retired(machine);
    machine_close(machine);
    return state != MACHINE_FAILED;
}

/* While their own work takes no time, both firmwares take the same traps and steps. */
struct pairing {
    uint64_t *cycles; /* of each trap, on RV64 */
    size_t count, capacity, paired;
    uint64_t trap_cycles, trap_steps[WORK_KINDS]; /* of the trap in progress */
    uint64_t all_steps;
    struct fit fit;
};

static bool note_cycles(void *context, const struct event *event, struct error *error)
{
    (void)error;
    struct pairing *pairing = context;
    if (event->kind == EVENT_EXECUTE) {
        pairing->trap_cycles += event->function.cycles;
        return true;
    }
    pairing->cycles = must_reserve(pairing->cycles, &pairing->capacity, pairing->count + 1,
                                   sizeof *pairing->cycles);
    pairing->cycles[pairing->count++] = pairing->trap_cycles;
    pairing->trap_cycles = 0;
    return true;
}

static bool pair_steps(void *context, const struct event *event, struct error *error)
{
    (void)error;
    struct pairing *pairing = context;
    if (event->kind == EVENT_WORK) {
        pairing->trap_steps[event->work.kind] += event->work.count;
        return true;
    }
    uint64_t cycles = pairing->paired < pairing->count ? pairing->cycles[pairing->paired] : 0;
    uint64_t steps = 0;
    for (unsigned kind = 0; kind < WORK_KINDS; kind++)
        steps += pairing->trap_steps[kind];
    /* Steps err independently, so a trap's variance grows with their number. */
    if (cycles && steps) {
        fit_add(&pairing->fit, pairing->trap_steps, cycles, 1 / (double)steps);
        pairing->all_steps += steps;
    }
    pairing->paired++;
    memset(pairing->trap_steps, 0, sizeof pairing->trap_steps);
    return true;
}

bool trial_sample(const struct job *job, struct fit *fit, struct error *error)
{
    struct job same = untimed(job);
    struct pairing pairing = {0};
    struct counters on_rv64, on_host;
    unsigned returns = EVENT_BIT(EVENT_RETURN);
    struct observer first = {returns | EVENT_BIT(EVENT_EXECUTE), note_cycles, &pairing};
    struct observer second = {returns | EVENT_BIT(EVENT_WORK), pair_steps, &pairing};
    bool ok = watch_run(&same, FIRMWARE_ON_RV64, first, &on_rv64, error) &&
              watch_run(&same, FIRMWARE_ON_HOST, second, &on_host, error);
    free(pairing.cycles);
    if (!ok)
        return false;
    if (pairing.paired != pairing.count || counters_cycles(&on_rv64) != counters_cycles(&on_host))
        return fail(error, "self-check: the host's firmware and the RV64 one decide differently");
    fit_merge(fit, &pairing.fit, ratio(1, pairing.all_steps));
    return true;
}

static bool add_cycles(void *sum, const struct event *event, struct error *error)
{
    (void)error;
    *(uint64_t *)sum += event->cycles;
    return true;
}

bool trial_measure(const struct job *job, enum firmware_cpu cpu, struct trial_cost *cost,
                   struct error *error)
{
    *cost = (struct trial_cost){0};
    struct counters counters;
    struct observer adder = {EVENT_BIT(EVENT_WORK) | EVENT_BIT(EVENT_EXECUTE), add_cycles,
                             &cost->software};
    if (!watch_run(job, cpu, adder, &counters, error))
        return false;
    cost->faults = counters_faults(&counters);
    cost->firmware = counters.cycles[PART_FIRMWARE];
    return true;
}
