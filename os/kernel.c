#include "os/kernel.h"

void kernel_note(const struct kernel *kernel, enum os_note note, const struct process *process,
                 uint64_t page, uint64_t value)
{
    hal_write(kernel->hal, REG_PROBE_PROCESS, process ? process->number : 0);
    hal_write(kernel->hal, REG_PROBE_ADDRESS, page_address(kernel, page));
    hal_write(kernel->hal, REG_PROBE_VALUE, value);
    hal_write(kernel->hal, REG_PROBE_NOTE, note);
}

void kernel_move(const struct kernel *kernel, struct place from, struct place to,
                 enum move_mode mode)
{
    hal_write(kernel->hal, REG_MOVE_FROM_SPACE, from.space);
    hal_write(kernel->hal, REG_MOVE_FROM, from.index);
    hal_write(kernel->hal, REG_MOVE_TO_SPACE, to.space);
    hal_write(kernel->hal, REG_MOVE_TO, to.index);
    hal_write(kernel->hal, REG_MOVE_START,
              kernel->setting_up && mode == MOVE_NOW ? MOVE_AT_SETUP : mode);
}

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

bool kernel_healthy(struct kernel *kernel)
{
    if (pool_is_low(&kernel->pool))
        KERNEL_STOP(kernel,
                    "the firmware has no room to keep track of more than {} pages; raise "
                    "page.size or ulimit -v, or shorten the run",
                    kernel->mappings.count);
    return !kernel->stopped;
}

/* SplitMix64, which takes any seed. */
uint64_t kernel_random(struct kernel *kernel, uint64_t bound)
{
    uint64_t x = kernel->random += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return (x ^ x >> 31) % bound;
}
