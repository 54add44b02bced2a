/*
 * Not recently used. A timer clears the referenced bits, and the oldest page of the lowest class
 * leaves: unreferenced before referenced, and within each, clean before dirty.
 */
#include "os/kernel.h"
#include "os/replace/heap.h"
#include "os/replace/sampling.h"

enum { DIRTY = 1, REFERENCED = 2 }; /* a frame's class, which is its key in the heap */

static uint64_t present_class(struct kernel *kernel, struct frame *frame)
{
    uint64_t known = frame->word[0];
    if (!(known & REFERENCED) && frame_referenced(kernel, frame))
        known |= REFERENCED;
    if (!(known & DIRTY) && frame_is_dirty(kernel, frame))
        known |= DIRTY;
    return known;
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    return heap_lowest_at_present(kernel, domain, present_class);
}

static void clear(struct kernel *kernel, struct frame *frame)
{
    frame_clear_referenced(kernel, frame);
    heap_set_key(frame, frame->word[0] & DIRTY);
}

static uint64_t period(const struct kernel *kernel)
{
    return sampling_period(kernel, 1);
}

static void tick(struct kernel *kernel)
{
    sample_all(kernel, clear);
}

const struct replace_policy replace_nru = {
    .resolve = sampling_resolve,
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .victim = victim,
    .period = period,
    .tick = tick,
};
