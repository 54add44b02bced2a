/* WSClock: the hand takes a clean page that its process has not used for a while. */
#include "os/kernel.h"

enum { LAST_USE }; /* our word in each frame */

static void stamp(struct kernel *kernel, struct frame *frame)
{
    frame->word[LAST_USE] = process_time(kernel, frame->owner);
}

/* Whether its process has run for more than a millisecond without it. */
static bool is_old(struct kernel *kernel, struct frame *frame)
{
    if (frame_clear_referenced(kernel, frame))
        stamp(kernel, frame);
    uint64_t unused_for = process_time(kernel, frame->owner) - frame->word[LAST_USE];
    return unused_for > kernel->config.machine.frequency / 1000;
}

/* List 0 is the circle, and its head is under the hand. */
static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    for (uint64_t step = 0; step < domain->frames; step++) {
        struct frame *frame = frame_of(domain->lists[0].first);
        if (frame_examine(kernel, frame) && is_old(kernel, frame)) {
            if (!frame_is_dirty(kernel, frame))
                return frame;
            pager_clean(kernel, frame); /* for the next round */
        }
        frame_move(frame, 0);
    }
    return domain_oldest(kernel, domain);
}

const struct replace_policy replace_wsclock = {
    .enter = stamp,
    .victim = victim,
};
