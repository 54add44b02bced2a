/*
 * The compressed store: pages on their way to swap stop here first, several to a frame. When it is
 * full its oldest go on to the disk. It is taken to be always packed tight.
 */
#ifndef OS_VM_STORE_H
#define OS_VM_STORE_H

#include "os/vm/pages.h"

struct store {
    struct list pages; /* oldest first */
    uint64_t issued;   /* slot numbers are never used twice */
};

/* Compresses an unmapped frame's page, and frees or keeps the frame. False if there is no room. */
bool store_take(struct kernel *kernel, struct frame *frame);
void store_release(struct kernel *kernel, struct page *page);
/* Sends up to `pages` of the oldest to swap. False if it sent none. */
bool store_spill(struct kernel *kernel, uint64_t pages);

#endif
