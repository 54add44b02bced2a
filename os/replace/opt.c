/*
 * Belady's optimum: the page whose next use is farthest off leaves, and of those that are never
 * used again, the oldest. With several processes it compares distances in each one's own
 * references, since how they will interleave depends on the choice itself.
 */
#include "os/kernel.h"
#include "os/replace/heap.h"

struct opt {
    uint64_t references;
};

/* A prefetched page's next use is not known, so it keeps the key of never until its first. */
static void reference(struct kernel *kernel, struct frame *frame, const struct os_reference *use)
{
    struct opt *opt = kernel->replace_state;
    opt->references++;
    heap_set_key(frame, use->next_use == OS_NONE ? 0 : ~(opt->references + use->next_use));
}

const struct replace_policy replace_opt = {
    .state_bytes = sizeof(struct opt),
    .needs = OS_NEEDS_REFERENCES | OS_NEEDS_NEXT_USE,
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .reference = reference,
    .victim = heap_lowest,
};
