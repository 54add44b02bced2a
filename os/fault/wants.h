/*
 * The firmware never blocks, so a process carries a list of the pages that it must have before it
 * runs again. Serving the list stops wherever it has to wait, and starts that page afresh later.
 */
#ifndef OS_FAULT_WANTS_H
#define OS_FAULT_WANTS_H

#include "os/vm/transfers.h"

enum want_purpose {
    WANT_FAULT,
    WANT_HINT, /* the instruction will need it; given up if memory cannot hold it too */
    WANT_LOCK,
    WANT_RESIDENT,
};

struct want {
    struct link link;
    uint64_t page, last;
    unsigned access;
    enum want_purpose purpose;
};

/* Pages outside every region, or in one that forbids the access, are passed over. */
void want_add(struct kernel *kernel, struct process *process, uint64_t first, uint64_t last,
              unsigned access, enum want_purpose purpose);

/* Goes as far as it can, and leaves the process blocked or able to run. */
void wants_serve(struct kernel *kernel, struct process *process);
/* Serves those who wait for a frame, and sees that they do not wait for ever. */
void wants_serve_needy(struct kernel *kernel);
void wants_finish_read(struct kernel *kernel, struct transfer *transfer);

#endif
