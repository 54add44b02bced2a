/* Most frequently used since it came in, and of those the oldest. */
#include "os/kernel.h"
#include "os/replace/heap.h"

/* The lowest key leaves, so the count runs downwards. */
static void enter(struct kernel *kernel, struct frame *frame)
{
    frame->word[0] = UINT64_MAX;
    heap_insert_as_newest(kernel, frame);
}

static void count_down(struct kernel *kernel, struct frame *frame, const struct os_reference *use)
{
    (void)kernel;
    (void)use;
    heap_set_key(frame, frame->word[0] - 1);
}

const struct replace_policy replace_mfu = {
    .needs = OS_NEEDS_REFERENCES,
    .enter = enter,
    .leave = heap_remove,
    .reference = count_down,
    .victim = heap_lowest,
};
