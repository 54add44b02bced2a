/* Reading pages that nobody has asked for yet. It never waits for a frame. */
#ifndef OS_FAULT_PREFETCH_H
#define OS_FAULT_PREFETCH_H

#include "os/fault/wants.h"

/* Adds neighbours to the read that is being gathered for the mapping's page. */
void prefetch_around(struct kernel *kernel, const struct mapping *mapping, struct region *region,
                     const struct want *want);

/* Prepaging. Both start their reads, and the process must wait for them. */
void prefetch_start_of(struct kernel *kernel, struct process *process, const struct region *region);
void prefetch_former_pages(struct kernel *kernel, struct process *process);

/* Counts the page that is about to enter the frame as prefetched. */
void prefetch_mark(struct kernel *kernel, const struct mapping *mapping, struct frame *frame);

#endif
