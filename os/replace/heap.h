/* A domain's frames ordered by word[0], and among equals by word[1]. The lowest comes first. */
#ifndef OS_REPLACE_HEAP_H
#define OS_REPLACE_HEAP_H

#include "os/replace/domain.h"

/* These two will do as a policy's `enter` and `leave`. */
void heap_insert(struct kernel *kernel, struct frame *frame);
void heap_remove(struct kernel *kernel, struct frame *frame);
/* Another `enter`, which puts the oldest of equal keys first. It uses the domain's word[0]. */
void heap_insert_as_newest(struct kernel *kernel, struct frame *frame);
/* After a frame's words have changed. */
void heap_update(struct frame *frame);
/* The lowest evictable frame, or NULL. It will do as a policy's `victim`. */
struct frame *heap_lowest(struct kernel *kernel, struct domain *domain);
/* The same for keys that may have risen unseen: it brings each candidate's up to date. */
struct frame *heap_lowest_at_present(struct kernel *kernel, struct domain *domain,
                                     uint64_t (*present_key)(struct kernel *kernel,
                                                             struct frame *frame));

static inline void heap_set_key(struct frame *frame, uint64_t key)
{
    frame->word[0] = key;
    heap_update(frame);
}

static inline struct frame *heap_at(const struct domain *domain, size_t index)
{
    return ((struct frame **)domain->heap.items)[index];
}

#endif
