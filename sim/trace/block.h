/* Keeping blocks: copies that stay in place, and sets in which each stands once. */
#ifndef SIM_TRACE_BLOCK_H
#define SIM_TRACE_BLOCK_H

#include "sim/trace/batch.h"

enum {
    BLOCK_MAX_INSTRUCTIONS = 255,
    BLOCK_MAX_SLOTS = 2048,
    BLOCK_SLOT_GROUP = 4, /* `latest` is padded to one or more of these, for vector code */
};

/* Room to put a block together. */
struct block_draft {
    struct trace_block block;
    struct trace_fetch fetches[BLOCK_MAX_INSTRUCTIONS];
    struct trace_slot slots[BLOCK_MAX_SLOTS];
    uint8_t code[TRACE_MAX_ACCESS_BYTES];
};

static inline void block_count_kind(struct trace_block *block, unsigned kind)
{
    block->store_count = (uint16_t)(block->store_count + (kind == ACCESS_STORE));
    block->modify_count = (uint16_t)(block->modify_count + (kind == ACCESS_MODIFY));
}

/* Whether an instruction follows so closely on a block's fetches that it may join them. */
static inline bool block_goes_on(const struct trace_block *block, uint64_t pc, uint64_t size)
{
    enum { LARGEST_GAP = 15 }; /* covers traces that give no lengths */
    return pc - block->pc - block->bytes <= LARGEST_GAP &&
           (block->pc ^ (pc + size - 1)) < TRACE_BLOCK_SPAN &&
           block->instruction_count < BLOCK_MAX_INSTRUCTIONS;
}

/* The draft is empty, or goes on with this instruction. */
static inline void block_add_fetch(struct block_draft *draft, uint64_t pc, uint64_t size)
{
    struct trace_block *block = &draft->block;
    if (block->instruction_count == 0)
        block->pc = pc;
    struct trace_fetch fetch = {(uint16_t)(pc - block->pc), (uint16_t)size};
    draft->fetches[block->instruction_count++] = fetch;
    block->bytes = (uint16_t)(fetch.offset + size);
}

/* To the draft's last instruction. */
static inline void block_add_slot(struct block_draft *draft, enum access_kind kind, uint64_t size)
{
    struct trace_block *block = &draft->block;
    draft->slots[block->slot_count++] = (struct trace_slot){
        (uint16_t)(size - 1), (uint8_t)kind, (uint8_t)(block->instruction_count - 1)};
    block_count_kind(block, kind);
}

/* Puts some of a block's instructions in the draft. Returns how many slots come before them. */
size_t block_slice(struct block_draft *draft, const struct trace_block *block, size_t first,
                   size_t count);

/* Puts both in the draft, which must have room. False if their code clashes. */
bool block_join(struct block_draft *draft, const struct trace_block *first,
                const struct trace_block *second);

/* Sets `bytes`, `store_count` and `modify_count` from the fetches and slots. */
void block_summarise(struct trace_block *block);

/* Whether it keeps the rules in batch.h, as a block from a file may not. */
bool block_is_valid(const struct trace_block *block);

struct stored_block {
    struct trace_block block;
    uint32_t number; /* in the order of storing, from 0 */
    uint32_t hash;
    uint64_t latest[]; /* for each slot, zero at first; only in a store `with_latest` */
};

/* All zeros is an empty store. */
struct block_store {
    bool with_latest;
    uint32_t count;
    size_t bytes; /* of memory in use */
    struct store_page *pages;
    uint8_t *free, *limit;
    struct stored_block **index; /* of interned blocks, by hash */
    size_t index_size;
    void *notes; /* its user's, in memory from block_store_allocate */
};

struct stored_block *block_store_add(struct block_store *store, const struct trace_block *block);

/* Returns the equal block that was interned before, or else adds this one. */
struct stored_block *block_store_intern(struct block_store *store, const struct trace_block *block);

/* Zeroed memory that lasts as long as the blocks. */
void *block_store_allocate(struct block_store *store, size_t bytes);

/* Leaves the store empty. */
void block_store_release(struct block_store *store);

#endif
