/* Fixed allocation in equal shares, among the processes that are not swapped out. */
#include "os/kernel.h"

static uint64_t quota(const struct kernel *kernel, const struct process *process)
{
    (void)process;
    return larger(1, kernel->config.machine.frames / larger(1, processes_in_memory(kernel)));
}

const struct allocation_policy allocate_equal = {.quota = quota};
