/*
 * The working set as a real kernel can know it. For each os.sample_interval that a process has had
 * the processor, its referenced bits are shifted into history bits, as in aging. A page whose
 * history is all zeros has left the working set, and is taken.
 */
#include "os/kernel.h"
#include "os/replace/aging.h"
#include "os/replace/heap.h"
#include "os/replace/sampling.h"

enum { SAMPLED_IN }; /* the process's word: an interval of its own time */

static void sample(struct kernel *kernel, struct domain *domain)
{
    FOR_EACH_FRAME(frame, &domain->lists[0]) {
        aging_shift(kernel, frame);
        if (frame_examine(kernel, frame) && frame->word[0] == 0)
            pager_evict(kernel, frame);
    }
}

static uint64_t period(const struct kernel *kernel)
{
    return sampling_period(kernel, 1);
}

static void tick(struct kernel *kernel)
{
    uint64_t before = kernel->examined;
    FOR_EACH_PROCESS(process, kernel) {
        uint64_t interval = process_time(kernel, process) / kernel->config.sample_interval;
        if (interval != process->word[SAMPLED_IN])
            sample(kernel, process->domain);
        process->word[SAMPLED_IN] = interval;
    }
    daemon_ran_since(kernel, before);
}

const struct replace_policy replace_working_set_timer = {
    .per_process = true,
    .resolve = sampling_resolve,
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .victim = aging_victim,
    .period = period,
    .tick = tick,
};
