#include "os/kernel.h"

void kernel_stop(struct kernel *kernel, const char *text, const uint64_t values[4])
{
    if (kernel->stopped)
        return;
    kernel->stopped = true;
    struct os_failure *failure = &kernel->mailbox->failure;
    size_t length = 0;
    for (; text[length] && length + 1 < sizeof failure->text; length++)
        failure->text[length] = text[length];
    failure->text[length] = '\0';
    __builtin_memcpy(failure->values, values, sizeof failure->values);
}

void kernel_run_out_of_room(struct kernel *kernel)
{
    KERNEL_STOP(kernel,
                "the firmware has no room to keep track of more than {} pages; raise "
                "page.size or ulimit -v, or shorten the run",
                kernel->mappings.count);
}

/* SplitMix64, which takes any seed. */
uint64_t kernel_random(struct kernel *kernel, uint64_t bound)
{
    kernel->random += 0x9e3779b97f4a7c15;
    return scramble(kernel->random) % bound;
}
