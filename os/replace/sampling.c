#include "os/replace/sampling.h"

#include "os/kernel.h"

/* The interval grows with memory, so that sampling takes a bounded share of the time. */
const char *sampling_resolve(struct os_config *config)
{
    uint64_t millisecond = config->machine.frequency / 1000;
    config_default(&config->sample_interval,
                   millisecond * larger(10, config->machine.frames / 1000));
    return NULL;
}

uint64_t sampling_period(const struct kernel *kernel, uint64_t ticks)
{
    const struct scheduler *scheduler = &kernel->scheduler;
    uint64_t interval = kernel->config.sample_interval;
    if (scheduler->running || scheduler->ready.count)
        return interval;
    bool settled =
        !scheduler->last || kernel_now(kernel) >= scheduler->last->last_ran_at + ticks * interval;
    return settled ? 0 : interval;
}

void sample_all(struct kernel *kernel, void (*visit)(struct kernel *kernel, struct frame *frame))
{
    uint64_t before = kernel->examined;
    FOR_EACH_DOMAIN(domain, kernel) {
        FOR_EACH_FRAME(frame, &domain->lists[0]) {
            frame_examine(kernel, frame);
            visit(kernel, frame);
        }
    }
    daemon_ran_since(kernel, before);
}
