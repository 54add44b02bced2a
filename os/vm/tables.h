/* Page tables are made when a mapping needs them, and freed when empty: the root too. */
#ifndef OS_VM_TABLES_H
#define OS_VM_TABLES_H

#include "os/vm/pager.h"
#include "os/vm/pages.h"

struct table {
    struct hash_node key; /* process and level; the address bits above the table's own */
    struct table *parent;
    uint64_t frame;
    uint64_t holders; /* tables and mappings below it */
    unsigned level;
    bool large;              /* out of the tree: its parent has the PTE of a large page */
    uint64_t ptes, pte_mask; /* at level 0: where its pages' PTEs are; see table_leaf_slot */
};

struct tables {
    struct hash index;
    struct vector spare; /* numbers of freed frames above memory */
    uint64_t above;      /* frames handed out above memory */
};

/* Makes the tables down to the mapping's PTE. If frames run out it holds those that it got. */
bool table_reach(struct kernel *kernel, struct mapping *mapping, enum urgency urgency);
/* Gives up the hold of a mapping that is not present. */
void table_let_go(struct kernel *kernel, struct mapping *mapping);

/* The frame for the root register. A process without tables gets one that is always empty. */
uint64_t table_root(const struct kernel *kernel, const struct process *process);
/* The same for all pages that one table of the level serves. */
uint64_t table_prefix(const struct kernel *kernel, unsigned level, uint64_t page_number);
uint64_t table_slot_of(const struct kernel *kernel, const struct table *table,
                       uint64_t page_number);
/* Says whether a table of level 0 stands behind a large page, or is in the tree. */
void table_set_large(const struct kernel *kernel, struct table *table, bool large);

/* The address of the PTE that maps a page of a table of level 0, be that PTE a large page's. */
static inline uint64_t table_leaf_slot(const struct table *table, uint64_t page_number,
                                       unsigned pte_bytes)
{
    return table->ptes + (page_number * pte_bytes & table->pte_mask);
}

#endif
