/* What every implementation of the MMU is given, and what it answers. Times are in cycles. */
#ifndef HW_MODEL_MMU_TYPES_H
#define HW_MODEL_MMU_TYPES_H

#include "hw/registers.h"

enum tlb_policy { TLB_LRU, TLB_PLRU, TLB_FIFO, TLB_RANDOM };
enum tlb_id { TLB_L1I, TLB_L1D, TLB_L2, TLB_COUNT };

/* As in keys and results. */
static inline const char *tlb_name(unsigned id)
{
    return id == TLB_L1I ? "tlb.l1i" : id == TLB_L1D ? "tlb.l1d" : "tlb.l2";
}

/* One walk cache for each of the lowest levels of pointers: levels 1 to WALK_CACHES. */
enum { WALK_CACHES = 4 };

struct tlb_config {
    uint64_t entries; /* 0: absent */
    uint64_t ways;    /* divides entries; a power of two for TLB_PLRU */
    uint64_t latency;
    uint64_t policy;
};

/* WALKER_SOFTWARE and AD_DEFERRED both need a first-level data TLB. */
struct mmu_config {
    uint64_t page_size;
    uint64_t address_bits;
    struct tlb_config tlb[TLB_COUNT];
    uint64_t walk_cache_entries; /* of each; fully associative, LRU */
    uint64_t walk_cache_latency;
    uint64_t walker_mode;
    uint64_t ad_bits;
    uint64_t flush_time;
    uint64_t seed;
};

enum mmu_outcome {
    MMU_TRANSLATED,
    MMU_PAGE_FAULT,
    MMU_NEEDS_REFILL, /* WALKER_SOFTWARE only */
};

enum mmu_step_kind {
    MMU_STEP_TLB,        /* unit: tlb_id; value: hit */
    MMU_STEP_WALK_CACHE, /* unit: level of the pointer found; value: hit */
    MMU_STEP_READ,       /* unit: level; address and value: the PTE's */
    MMU_STEP_WRITE,      /* the same */
};

struct mmu_step {
    enum mmu_step_kind kind;
    unsigned unit;
    uint64_t address;
    uint64_t value;
    uint64_t cycles;
};

/* A walk's reads, and room for lookups and write-backs. Steps past the end are dropped. */
enum { MMU_LOG_STEPS = TABLE_MAX_LEVELS + 16 };

struct mmu_log {
    unsigned count;
    struct mmu_step step[MMU_LOG_STEPS];
};

/* What a translation or a register write did. The MMU keeps no statistics of its own. */
struct mmu_result {
    uint64_t physical;
    uint64_t tlb_cycles;  /* lookups and flushes */
    uint64_t walk_cycles; /* walk caches, PTE reads and writes */
    uint32_t reads;
    uint32_t writes;
    uint8_t outcome;
    uint8_t looked; /* a bit for each tlb_id */
    uint8_t missed;
    bool walked;
    bool walk_cache_hit;
};

#endif
