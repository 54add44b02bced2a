/* The clock, whose hand passes an unreferenced page once more if it is dirty. */
#include "os/kernel.h"
#include "os/replace/clock.h"

static bool is_out_of_chances(struct kernel *kernel, struct frame *frame)
{
    uint64_t *spared = &frame->word[0];
    if (frame_clear_referenced(kernel, frame)) {
        *spared = false;
        return false;
    }
    if (*spared || !frame_is_dirty(kernel, frame))
        return true;
    *spared = true;
    return false;
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    return clock_turn(kernel, domain, 3, is_out_of_chances);
}

const struct replace_policy replace_third_chance = {.victim = victim, .gauge = clock_gauge};
