/*
 * The enhanced clock, in up to four sweeps. The first looks for a page that is unreferenced and
 * clean, and changes nothing. The second looks for one that is unreferenced and dirty, and clears
 * the referenced bits that it passes. Then both are repeated.
 */
#include "os/kernel.h"
#include "os/replace/clock.h"

static bool is_idle_and_clean(struct kernel *kernel, struct frame *frame)
{
    return !frame_is_dirty(kernel, frame) && !frame_referenced(kernel, frame);
}

/* Any such page is dirty, or the sweep before would have taken it. */
static bool was_idle(struct kernel *kernel, struct frame *frame)
{
    return !frame_clear_referenced(kernel, frame);
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    struct frame *found = NULL;
    for (unsigned sweep = 0; !found && sweep < 4; sweep++)
        found = clock_turn(kernel, domain, 1, sweep % 2 ? was_idle : is_idle_and_clean);
    return found;
}

const struct replace_policy replace_enhanced_clock = {.victim = victim, .gauge = clock_gauge};
