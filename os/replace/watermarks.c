#include "os/replace/watermarks.h"

#include "os/kernel.h"

const char *watermarks_resolve(struct os_config *config)
{
    uint64_t frames = config->machine.frames, share = smaller(frames / 32, 1024);
    config_default(&config->free_low,
                   smaller(larger(share, smaller(2, frames / 8)), config->free_high));
    config_default(&config->free_high, smaller(2 * config->free_low, frames - 1));
    config_default(&config->modified_high, config->modified_low == OS_AUTO
                                               ? larger(1, share)
                                               : 2 * config->modified_low + 1);
    config_default(&config->modified_low, config->modified_high / 2);
    if (config->free_low >= frames)
        return "os.free.low: it must be less than the frames of memory";
    if (config->free_high >= frames)
        return "os.free.high: it must be less than the frames of memory";
    if (config->free_low > config->free_high)
        return "os.free.low: it must not be more than os.free.high";
    if (config->modified_low >= config->modified_high)
        return "os.modified.low: it must be less than os.modified.high";
    return NULL;
}

bool free_is_below_low(const struct kernel *kernel)
{
    return frames_free_soon(kernel) < kernel->config.free_low;
}

bool free_is_below_high(const struct kernel *kernel)
{
    return frames_free_soon(kernel) < kernel->config.free_high;
}

void watermarks_write_modified(struct kernel *kernel)
{
    uint64_t modified = kernel->frames.count[FRAME_MODIFIED];
    if (kernel->replace->buffers_writes && modified >= kernel->config.modified_high)
        pager_write_modified(kernel, modified - kernel->config.modified_low);
}

bool watermarks_release(struct kernel *kernel, struct frame *victim)
{
    if (!victim)
        return false;
    pager_release(kernel, victim);
    watermarks_write_modified(kernel);
    return true;
}

void watermarks_refill(struct kernel *kernel, struct process *process)
{
    watermarks_write_modified(kernel);
    if (!free_is_below_low(kernel))
        return;
    uint64_t before = kernel->examined;
    while (free_is_below_high(kernel))
        if (!watermarks_release(kernel, domains_victim_for(kernel, process)))
            break;
    daemon_ran_since(kernel, before);
}
