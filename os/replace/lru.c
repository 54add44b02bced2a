/* Least recently used, exactly. */
#include "os/kernel.h"

static void reference(struct kernel *kernel, struct frame *frame, const struct os_reference *use)
{
    (void)kernel;
    (void)use;
    if (frame->link.next)
        frame_move(frame, 0);
}

const struct replace_policy replace_lru = {
    .needs = OS_NEEDS_REFERENCES,
    .reference = reference,
    .victim = domain_oldest,
};
