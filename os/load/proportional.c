/* Fixed allocation in proportion to size, rounded to the nearest frame. */
#include "os/kernel.h"

static uint64_t quota(const struct kernel *kernel, const struct process *process)
{
    uint64_t total = larger(1, kernel->load.total_size);
    return larger(1, (process->load.size * kernel->config.machine.frames + total / 2) / total);
}

const struct allocation_policy allocate_proportional = {.quota = quota};
