/* The swap area. Only its size is modelled: a page's neighbours count as next to it on the disk. */
#ifndef OS_VM_SWAP_H
#define OS_VM_SWAP_H

#include "os/vm/pages.h"

struct swap {
    uint64_t used;
    uint64_t issued; /* slot numbers are never used twice */
    bool scarce;     /* so pages give up their copies as they come in */
};

/* Gives a slot to a page that has none. False if swap is full. */
bool swap_try_to_reserve(struct kernel *kernel, struct page *page);
void swap_release(struct kernel *kernel, struct page *page);
/* Those of mapped pages, which keep their copies only to save a write. */
void swap_release_spare_copies(struct kernel *kernel);
/* While swap is scarce, passes the slot of a page that has come in to a stranded one. */
void swap_pass_on(struct kernel *kernel, struct page *page);
/* Stops the run, and says why. */
void swap_run_out(struct kernel *kernel);

/* Without a map a program is known only page by page, so it was copied before the trace began. */
void swap_copy_page_at_setup(struct kernel *kernel, struct page *page);
/* Starts copying a region of a program from its file to swap. The process must wait for it. */
void swap_copy_region(struct kernel *kernel, struct process *process, const struct region *region);

#endif
