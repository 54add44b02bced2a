/* ASIDs and flushes. A flush that could find nothing is left out. */
#ifndef OS_VM_ASIDS_H
#define OS_VM_ASIDS_H

#include "os/vm/pages.h"

struct asids {
    uint64_t generation;                   /* ASIDs of earlier ones have been flushed */
    uint64_t issued;                       /* in this generation */
    uint64_t root;                         /* in the root register */
    const struct process *flushed_process; /* the latest flush of a page, while nothing has run */
    uint64_t flushed_page;
};

void tlb_switch_to(struct kernel *kernel, struct process *process);
/* Called before every return to a process. */
void tlb_before_running(struct kernel *kernel, struct process *process);
void tlb_flush_page(struct kernel *kernel, const struct mapping *mapping);
/* Spares global entries. */
void tlb_flush_process(struct kernel *kernel, struct process *process);

#endif
