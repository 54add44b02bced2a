/*
 * Denning's working set, exactly: the pages of a process's last os.working_set.window references.
 * The others are taken from it at its next fault, or at the next tick. If the working sets do not
 * fit in memory, the least recently used page leaves.
 */
#include "os/kernel.h"
#include "os/replace/sampling.h"

enum { LAST_USE }; /* the frame's word, in its owner's references */

static void stamp(struct kernel *kernel, struct frame *frame)
{
    (void)kernel;
    frame->word[LAST_USE] = frame->owner->references;
    if (frame->link.next)
        frame_move(frame, 0);
}

static void reference(struct kernel *kernel, struct frame *frame, const struct os_reference *use)
{
    (void)use;
    stamp(kernel, frame);
}

static void shed(struct kernel *kernel, struct process *process)
{
    FOR_EACH_FRAME(frame, &process->domain->lists[0]) {
        if (process->references - frame->word[LAST_USE] < kernel->config.working_set_window)
            break;
        if (frame_examine(kernel, frame))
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
    FOR_EACH_PROCESS(process, kernel)
        shed(kernel, process);
    daemon_ran_since(kernel, before);
}

const struct replace_policy replace_working_set = {
    .needs = OS_NEEDS_REFERENCES,
    .per_process = true,
    .resolve = sampling_resolve,
    .enter = stamp,
    .reference = reference,
    .victim = domain_oldest,
    .demand = shed,
    .period = period,
    .tick = tick,
};
