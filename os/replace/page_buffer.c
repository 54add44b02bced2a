/*
 * Page buffering, as in VMS. Each process gives up its pages first in, first out, which needs no
 * referenced bit. They wait on the free list or the modified list, where a fault gets a busy one
 * back without the disk.
 */
#include "os/kernel.h"
#include "os/replace/watermarks.h"

const struct replace_policy replace_page_buffer = {
    .per_process = true,
    .buffers_writes = true,
    .resolve = watermarks_resolve,
    .victim = domain_oldest,
    .demand = watermarks_refill,
};
