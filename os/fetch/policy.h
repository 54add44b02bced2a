/* A fetch policy says which pages come in besides the one that faulted. Both hooks may be NULL. */
#ifndef OS_FETCH_POLICY_H
#define OS_FETCH_POLICY_H

#include "os/vm/pages.h"

/* Pages on either side of a fault. */
struct window {
    uint64_t before, after;
};

/* Of that many pages, the fault's own included. An even one leans forward. */
static inline struct window window_around(uint64_t pages)
{
    return (struct window){(pages - 1) / 2, pages / 2};
}

struct fetch_policy {
    /* At every fault. It may add hints (want_add), which are served before the process runs. */
    void (*plan)(struct kernel *kernel, struct process *process, const struct os_trap *trap);
    /* When the mapping's page is read from the disk: the neighbours that should share its transfer.
     */
    struct window (*window)(struct kernel *kernel, struct region *region,
                            const struct mapping *mapping, unsigned access);
};

#define DECLARE(object, name, help) extern const struct fetch_policy object;
FETCH_POLICIES(DECLARE)
#undef DECLARE

/* In the order of os.fetch's choices, and then NULL. */
extern const struct fetch_policy *const fetch_policies[];

#endif
