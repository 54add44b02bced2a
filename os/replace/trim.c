/*
 * The working sets of Windows. A process grows freely while memory is plentiful; when it is short,
 * one at its maximum replaces its own pages. Below the low mark the working sets are trimmed.
 * Within a process a clock chooses, and its pages wait on the free and modified lists.
 */
#include "os/kernel.h"
#include "os/replace/clock.h"
#include "os/replace/watermarks.h"

enum { PASSED_OVER_IN }; /* the process's word: the last round in which it had nothing to give */

struct trimmer {
    uint64_t round;
};

static const char *resolve(struct os_config *config)
{
    const char *complaint = watermarks_resolve(config);
    if (config->trim_min > config->trim_max)
        return "os.trim.min: it must not be more than os.trim.max";
    return complaint;
}

static bool take_page(struct kernel *kernel, struct process *process)
{
    return watermarks_release(kernel, domain_victim(kernel, process->domain));
}

static bool is_idle(const struct process *process)
{
    return process->state == PROCESS_SLEEPING || process->state == PROCESS_SUSPENDED;
}

static bool is_trimmed_before(const struct process *a, const struct process *b)
{
    return is_idle(a) != is_idle(b) ? is_idle(a) : a->frames > b->frames;
}

static struct process *next_to_trim(struct kernel *kernel, uint64_t floor, uint64_t round)
{
    struct process *first = NULL;
    FOR_EACH_PROCESS(process, kernel)
        if (process->frames > floor && process->word[PASSED_OVER_IN] != round &&
            (!first || is_trimmed_before(process, first)))
            first = process;
    return first;
}

/* Leaves each process `floor` pages. */
static void trim(struct kernel *kernel, uint64_t floor)
{
    struct trimmer *trimmer = kernel->replace_state;
    uint64_t round = ++trimmer->round;
    struct process *process = NULL;
    while (free_is_below_high(kernel)) {
        if (!process && !(process = next_to_trim(kernel, floor, round)))
            return;
        if (process->frames <= floor || !take_page(kernel, process)) {
            process->word[PASSED_OVER_IN] = round;
            process = NULL;
        }
    }
}

static void hold_to_maximum(struct kernel *kernel, struct process *process)
{
    const struct os_config *config = &kernel->config;
    if (config->trim_hard) {
        while (process->frames >= config->trim_max)
            if (!take_page(kernel, process))
                break;
    } else if (process->frames >= config->trim_max && free_is_below_high(kernel)) {
        take_page(kernel, process);
    }
}

static void demand(struct kernel *kernel, struct process *process)
{
    watermarks_write_modified(kernel);
    hold_to_maximum(kernel, process);
    if (!free_is_below_low(kernel))
        return;
    uint64_t before = kernel->examined;
    trim(kernel, kernel->config.trim_min);
    if (free_is_below_low(kernel) && !kernel->config.trim_hard)
        trim(kernel, 0);
    daemon_ran_since(kernel, before);
}

static uint64_t limit(const struct kernel *kernel)
{
    return kernel->config.trim_hard ? kernel->config.trim_max : 0;
}

const struct replace_policy replace_trim = {
    .state_bytes = sizeof(struct trimmer),
    .per_process = true,
    .buffers_writes = true,
    .resolve = resolve,
    .victim = clock_second_chance,
    .demand = demand,
    .limit = limit,
    .gauge = clock_gauge,
};
