/* Least frequently used since it came in, and of those the oldest. */
#include "os/kernel.h"
#include "os/replace/heap.h"

static void count(struct kernel *kernel, struct frame *frame, const struct os_reference *use)
{
    (void)kernel;
    (void)use;
    heap_set_key(frame, frame->word[0] + 1);
}

const struct replace_policy replace_lfu = {
    .needs = OS_NEEDS_REFERENCES,
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .reference = count,
    .victim = heap_lowest,
};
