/*
 * Belady's optimum: the page whose next use is farthest off leaves, and of those that are never
 * used again, the oldest. With several processes it compares distances in each one's own
 * references, since how they will interleave depends on the choice itself.
 */
#include "os/kernel.h"
#include "os/replace/heap.h"

/* Otherwise a key is the complement of the next use, in its owner's references. */
enum { NEVER };

/* A prefetched page's next use is not known, so it keeps the key of never until its first. */
static void reference(struct kernel *kernel, struct frame *frame, const struct os_reference *use)
{
    (void)kernel;
    heap_set_key(frame,
                 use->next_use == OS_NONE ? NEVER : ~(frame->owner->references + use->next_use));
}

static uint64_t distance(const struct frame *frame)
{
    return frame->word[0] == NEVER ? UINT64_MAX : excess(~frame->word[0], frame->owner->references);
}

/* Keys compare only within a process, so under global scope each puts up its farthest page. */
static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    if (kernel->config.scope == OS_SCOPE_LOCAL)
        return heap_lowest(kernel, domain);
    struct frame *farthest = NULL;
    FOR_EACH_DOMAIN(any, kernel) {
        struct frame *frame = heap_lowest(kernel, any);
        if (frame && (!farthest || distance(frame) > distance(farthest)))
            farthest = frame;
    }
    return farthest;
}

const struct replace_policy replace_opt = {
    .needs = OS_NEEDS_REFERENCES | OS_NEEDS_NEXT_USE,
    .per_process = true,
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .reference = reference,
    .victim = victim,
};
