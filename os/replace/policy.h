/*
 * A replacement policy says which pages leave. It is one file that defines this table, and one row
 * in os/registry.h. Only `victim` is required. What it may call is in:
 *
 *   os/replace/domain.h       its frames, their lists
 *   os/replace/heap.h         frames ordered by a key
 *   os/replace/clock.h        a hand
 *   os/replace/sampling.h     a timer
 *   os/replace/watermarks.h   a daemon between two marks
 *   os/vm/ptes.h              referenced and dirty bits
 *   os/vm/pager.h             evicting, the modified list, writing back
 *   os/kernel.h               frame_examine, free frames, time, random numbers, kernel->config
 *
 * Its own data goes in frame->word, page->history, process->word, domain->word and
 * kernel->replace_state.
 */
#ifndef OS_REPLACE_POLICY_H
#define OS_REPLACE_POLICY_H

#include "os/process.h"

struct replace_policy {
    size_t state_bytes;  /* of kernel->replace_state */
    unsigned needs;      /* OS_NEEDS_* bits, for `reference` */
    bool per_process;    /* each process is a domain, whatever os.scope says */
    bool buffers_writes; /* its dirty victims wait on the modified list */

    /* Derives its `auto` keys. Returns NULL, or a complaint that starts with the key. */
    const char *(*resolve)(struct os_config *config);

    /* A frame has joined its domain, or is about to leave it. Its PTEs may not be there. */
    void (*enter)(struct kernel *kernel, struct frame *frame);
    void (*leave)(struct kernel *kernel, struct frame *frame);
    /* Every reference to a resident frame, in order and at no cost: what no MMU can tell. */
    void (*reference)(struct kernel *kernel, struct frame *frame,
                      const struct os_reference *reference);

    /*
     * A frame is needed now. Returns an evictable one of the domain, which is not empty, or NULL if
     * all are pinned. It evicts nothing itself, and the pager may spare its choice. Under global
     * scope a `per_process` policy may choose from another domain.
     */
    struct frame *(*victim)(struct kernel *kernel, struct domain *domain);

    /*
     * The process is about to gain a page, perhaps by reclaiming it. This is where a daemon is
     * woken by its watermarks, or a working set held to its limit. It may evict.
     */
    void (*demand)(struct kernel *kernel, struct process *process);

    /* The most frames that `demand` lets a process own, or 0. A large page must fit within them. */
    uint64_t (*limit)(const struct kernel *kernel);

    /* Cycles between ticks as things stand, or 0 for none. It is asked after every entry. */
    uint64_t (*period)(const struct kernel *kernel);
    /* At each multiple of the period. It may evict. */
    void (*tick)(struct kernel *kernel);

    /* Sets `scan_rate` and `hand`, after every entry. */
    void (*gauge)(const struct kernel *kernel, struct os_gauges *gauges);
};

#define DECLARE(object, name, help) extern const struct replace_policy object;
REPLACE_POLICIES(DECLARE)
#undef DECLARE

/* In the order of os.replace's choices, and then NULL. */
extern const struct replace_policy *const replace_policies[];

#endif
