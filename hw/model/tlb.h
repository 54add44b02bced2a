/* A set-associative cache of PTEs: a TLB or, holding pointers, a walk cache. */
#ifndef HW_MODEL_TLB_H
#define HW_MODEL_TLB_H

#include "hw/model/mmu_types.h"

#include <stddef.h>

struct tlb_entry {
    uint64_t page; /* the address divided by the entry's own page size */
    uint64_t pte;
    uint64_t pte_address;
    uint64_t filled_at;
    uint16_t asid;
    uint8_t level;
    uint8_t deferred; /* PTE_A and PTE_D bits that the PTE in memory still lacks */
    bool global;
};

/* Called for an entry that is about to be evicted, flushed or overwritten. */
typedef void tlb_leave_fn(void *owner, const struct tlb_entry *entry);

/*
 * A hit only stamps its entry with the clock. LRU and tree PLRU both follow from the stamps when
 * a victim is needed, which lets an engine take hits without knowing the policy.
 */
struct tlb {
    /* A byte's hash of each entry's page, so that eight ways are searched at once. */
    uint8_t *marks;
    uint64_t last_word_mask; /* the bytes of a set's last word of marks that are its own */
    uint64_t *used_at;
    struct tlb_entry *entries;
    uint64_t clock;
    uint32_t sets, ways;
    uint32_t held[TABLE_LEAF_LEVELS]; /* entries of each size */
    uint32_t held_large;
    uint32_t random;
    unsigned index_bits;
    enum tlb_policy policy;
    tlb_leave_fn *leave; /* may be NULL */
    void *owner;
};

/* Which entries to flush. `page` counts base pages. */
struct tlb_flush {
    unsigned form; /* FLUSH_* bits */
    uint64_t page;
    uint16_t asid;
};

/* False if the host refuses memory. A TLB of no entries is absent, and takes only flushes. */
bool tlb_init(struct tlb *tlb, const struct tlb_config *config, unsigned index_bits, uint32_t seed);
void tlb_release(struct tlb *tlb);

static inline bool tlb_present(const struct tlb *tlb)
{
    return tlb->sets != 0;
}

/* The entry that covers a base page, or NULL. Changes nothing. */
struct tlb_entry *tlb_find(const struct tlb *tlb, uint64_t page, uint16_t asid);

static inline uint64_t *tlb_stamp(const struct tlb *tlb, const struct tlb_entry *entry)
{
    return &tlb->used_at[entry - tlb->entries];
}

static inline const struct tlb_entry *tlb_stamped(const struct tlb *tlb, const uint64_t *stamp)
{
    return &tlb->entries[stamp - tlb->used_at];
}

static inline void tlb_touch(struct tlb *tlb, const struct tlb_entry *entry)
{
    *tlb_stamp(tlb, entry) = ++tlb->clock;
}

/*
 * An entry for the same page, size and owner is overwritten in place and keeps its age. Failing
 * that, every entry that could match along with the new one leaves; then, if `allocate`, the new
 * one takes the set's first free way or the policy's victim. Returns where it went, or NULL.
 */
struct tlb_entry *tlb_fill(struct tlb *tlb, const struct tlb_entry *entry, bool allocate);

/* The same with `allocate`, and quicker, straight after a lookup of its page has missed. */
struct tlb_entry *tlb_fill_after_miss(struct tlb *tlb, const struct tlb_entry *entry);

void tlb_flush(struct tlb *tlb, const struct tlb_flush *flush);

#endif
