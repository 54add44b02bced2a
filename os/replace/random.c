/* Any page that can leave, each as likely as the next. */
#include "os/kernel.h"
#include "os/replace/heap.h"

/* With all keys equal, the heap is just an array of the domain's frames. */
static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    for (uint64_t draws = 4 * domain->frames; draws > 0; draws--) {
        struct frame *frame = heap_at(domain, kernel_random(kernel, domain->frames));
        if (frame_examine(kernel, frame))
            return frame;
    }
    return domain_oldest(kernel, domain); /* nearly all are pinned */
}

const struct replace_policy replace_random = {
    .enter = heap_insert,
    .leave = heap_remove,
    .victim = victim,
};
