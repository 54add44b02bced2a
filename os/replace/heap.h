/* A domain's frames ordered by word[0], and among equals by word[1]. The lowest comes first. */
#ifndef OS_REPLACE_HEAP_H
#define OS_REPLACE_HEAP_H

#include "os/replace/domain.h"

/* These two will do as a policy's `enter` and `leave`. */
void heap_insert(struct kernel *kernel, struct frame *frame);
void heap_remove(struct kernel *kernel, struct frame *frame);
/* After a frame's words have changed. */
void heap_update(struct frame *frame);
/* The lowest evictable frame, or NULL. It will do as a policy's `victim`. */
struct frame *heap_lowest(struct kernel *kernel, struct domain *domain);

static inline struct frame *heap_at(const struct domain *domain, size_t index)
{
    return ((struct frame **)domain->heap.items)[index];
}

#endif
