/*
 * The page stealer of UNIX System V. It wakes below the low mark, and goes round until the high
 * one. A page's age counts the rounds since its last reference; past os.stealer.age the page has
 * left the working set, and is stolen.
 */
#include "os/kernel.h"
#include "os/replace/clock.h"
#include "os/replace/watermarks.h"

static bool grows_too_old(struct kernel *kernel, struct frame *frame)
{
    uint64_t *age = &frame->word[0];
    *age = frame_clear_referenced(kernel, frame) ? 0 : *age + 1;
    return *age > kernel->config.stealer_age;
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    return clock_turn(kernel, domain, kernel->config.stealer_age + 2, grows_too_old);
}

const struct replace_policy replace_stealer = {
    .resolve = watermarks_resolve,
    .victim = victim,
    .demand = watermarks_refill,
    .gauge = clock_gauge,
};
