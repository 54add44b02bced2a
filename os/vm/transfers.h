/* The disk driver. Pages are gathered into one transfer for each direction and area. */
#ifndef OS_VM_TRANSFERS_H
#define OS_VM_TRANSFERS_H

#include "os/vm/pages.h"

struct transfer_item {
    struct link link;
    struct place from, to;
    struct frame *frame;     /* NULL if the page passes through none */
    struct mapping *mapping; /* that a read will map */
};

struct transfer {
    unsigned command;        /* DISK_* bits */
    struct process *process; /* who waits for a read; the first page's owner for a write */
    struct list items;
    struct list waiters; /* other processes that need one of the pages being read */
};

enum { DISK_COMMANDS = (DISK_WRITE | DISK_SWAP) + 1 };

struct disk_queue {
    struct transfer *gathering[DISK_COMMANDS];
    uint64_t under_way, writes_under_way;
};

/*
 * Adds a page to the transfer being gathered, and counts it. A read's process must wait for it.
 * The item is from the pool, and goes back there with the transfer.
 */
struct transfer *transfer_add(struct kernel *kernel, struct process *process, unsigned direction,
                              struct transfer_item *item);
/* Hands a transfer that is being gathered to the disk. */
void transfer_start(struct kernel *kernel, const struct transfer *transfer);

/* The next finished transfer, or NULL. */
struct transfer *transfer_next_done(struct kernel *kernel);
void transfer_release(struct kernel *kernel, struct transfer *transfer);

#endif
