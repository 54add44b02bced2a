/* The clock, with n use bits: a referenced page survives n passes of the hand. */
#include "os/replace/clock.h"

#include "os/kernel.h"

struct frame *clock_turn(struct kernel *kernel, struct domain *domain, uint64_t rounds,
                         bool (*leaves)(struct kernel *kernel, struct frame *frame))
{
    for (uint64_t steps = domain->frames * rounds; steps > 0; steps--) {
        struct frame *frame = frame_of(domain->lists[0].first);
        if (frame_examine(kernel, frame) && leaves(kernel, frame))
            return frame;
        frame_move(frame, 0);
    }
    return NULL;
}

static bool is_unreferenced(struct kernel *kernel, struct frame *frame)
{
    return !frame_clear_referenced(kernel, frame);
}

struct frame *clock_second_chance(struct kernel *kernel, struct domain *domain)
{
    return clock_turn(kernel, domain, 2, is_unreferenced);
}

void clock_gauge(const struct kernel *kernel, struct os_gauges *gauges)
{
    const struct process *process = kernel->scheduler.last;
    const struct frame *hand = process ? frame_of(process->domain->lists[0].first) : NULL;
    gauges->hand = hand ? frame_number(kernel, hand) : OS_NONE;
}

static bool has_no_use_bit(struct kernel *kernel, struct frame *frame)
{
    uint64_t bits = kernel->config.clock_bits, *passes_left = &frame->word[0];
    if (bits && frame_clear_referenced(kernel, frame))
        *passes_left = bits;
    if (*passes_left == 0)
        return true;
    --*passes_left;
    return false;
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    return clock_turn(kernel, domain, kernel->config.clock_bits + 1, has_no_use_bit);
}

const struct replace_policy replace_clock = {.victim = victim, .gauge = clock_gauge};
