/*
 * The enhanced clock, in up to four sweeps. The first looks for a page that is unreferenced and
 * clean, and changes nothing. The second looks for one that is unreferenced and dirty, and clears
 * the referenced bits that it passes. Then both are repeated.
 *
 * What the first sweep has once rejected, it would reject until the second has come by. So it
 * visits only the other pages, which the heap holds in the order of the circle.
 */
#include "os/kernel.h"
#include "os/replace/clock.h"
#include "os/replace/heap.h"

enum { CANDIDATE, REJECTED }; /* a frame's key in the heap */

static struct frame *find_idle_and_clean(struct kernel *kernel, struct domain *domain)
{
    for (struct frame *frame; (frame = heap_at(domain, 0))->word[0] == CANDIDATE;) {
        if (frame_examine(kernel, frame) && !frame_referenced(kernel, frame) &&
            !frame_is_dirty(kernel, frame)) {
            list_rotate_to(&domain->lists[0], &frame->link);
            return frame;
        }
        heap_set_key(frame, REJECTED);
    }
    return NULL;
}

/* An idle page is dirty, or the sweep before would have taken it. */
static bool was_idle(struct kernel *kernel, struct frame *frame)
{
    if (!frame_clear_referenced(kernel, frame))
        return true;
    heap_remove(kernel, frame);
    frame->word[0] = CANDIDATE;
    heap_insert_as_newest(kernel, frame);
    return false;
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    struct frame *found = NULL;
    for (unsigned sweep = 0; !found && sweep < 4; sweep++)
        found = sweep % 2 ? clock_turn(kernel, domain, 1, was_idle)
                          : find_idle_and_clean(kernel, domain);
    return found;
}

const struct replace_policy replace_enhanced_clock = {
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .victim = victim,
    .gauge = clock_gauge,
};
