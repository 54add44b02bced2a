/*
 * A domain is a set of resident frames among which a policy chooses: everyone's under global scope,
 * and one process's under local scope. A policy written for a domain serves both.
 */
#ifndef OS_REPLACE_DOMAIN_H
#define OS_REPLACE_DOMAIN_H

#include "os/lib/pool.h"
#include "os/vm/frames.h"

enum { DOMAIN_LISTS = 4 };

struct domain {
    struct process *process; /* NULL for the global one */
    uint64_t frames;
    /* A frame joins the end of list 0, and is taken off whichever it is on when it leaves. */
    struct list lists[DOMAIN_LISTS];
    struct vector heap; /* for policies that use heap.h */
    uint64_t word[4];   /* the policy's; at first zeros */
};

/* Every domain. */
#define FOR_EACH_DOMAIN(item, kernel)                                                              \
    for (struct domain *item = domain_after(kernel, NULL); item; item = domain_after(kernel, item))

/* The frames of one list, from its head. The body may evict `item`, or move it to another list. */
#define FOR_EACH_FRAME(item, list) LIST_FOR_EACH(item, list, frame, link)

struct domain *domain_of(const struct frame *frame);
struct domain *domain_after(struct kernel *kernel, const struct domain *domain);

/* Moves a resident frame to the end of one of its domain's lists, which may be the one it is on. */
void frame_move(struct frame *frame, unsigned list);

/* The evictable frame nearest to the head of list 0, or NULL. It will do as a policy's `victim`. */
struct frame *domain_oldest(struct kernel *kernel, struct domain *domain);

/* A daemon calls this when it has run, for the counters and the probe. */
void daemon_ran(struct kernel *kernel, uint64_t scanned);
/* The same, given what kernel->examined was when it woke. Looking at nothing is no run. */
void daemon_ran_since(struct kernel *kernel, uint64_t examined);

/* The rest is for the pager. */
void domain_enter(struct kernel *kernel, struct frame *frame);
void domain_leave(struct kernel *kernel, struct frame *frame);
struct frame *domain_victim(struct kernel *kernel, struct domain *domain);
/* A victim from the domain that should give way when `process` finds no frame free. */
struct frame *domains_victim_for(struct kernel *kernel, struct process *process);

#endif
