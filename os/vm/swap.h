/* The swap area. Only its size is modelled: a page's neighbours count as next to it on the disk. */
#ifndef OS_VM_SWAP_H
#define OS_VM_SWAP_H

#include "os/vm/pages.h"

struct swap {
    uint64_t used;
    uint64_t issued; /* slot numbers are never used twice */
};

/* The page's place in swap, which it is given if it has none. Stops the run if swap is full. */
struct place swap_place(struct kernel *kernel, struct page *page);
void swap_release(struct kernel *kernel, struct page *page);
/* Starts copying a region of a program from its file to swap. The process must wait for it. */
void swap_copy_region(struct kernel *kernel, struct process *process, const struct region *region);

#endif
