#include "sim/trace/builder.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum {
    PARCEL_ITEMS = 16384, /* blocks and addresses: what the second-level cache holds with ease */
    STORE_BYTES = 16 << 20,
    FRUGAL_SHIFT = 3,
    RECORD_ITEMS = 16,
    UNFETCHED_BLOCK = 8, /* longer runs of loads and stores would hardly ever repeat */
    LONG_BLOCK_SLOTS = BLOCK_MAX_SLOTS - TRACE_MAX_DATA_ACCESSES,
};

enum instruction_state { CLOSED, ANNOUNCED, OPEN };

struct builder {
    struct parcel parcel; /* the draft's addresses follow its own */
    struct block_store store;
    size_t item_limit, store_limit;
    enum instruction_state state;
    size_t first_slot; /* of the open instruction */
    struct block_draft draft;
};

static void reserve_addresses(struct parcel *parcel)
{
    parcel->addresses = must_reserve(parcel->addresses, &parcel->capacity.addresses,
                                     parcel->size.addresses + BLOCK_MAX_SLOTS, sizeof(uint64_t));
}

struct builder *builder_new(bool frugal)
{
    struct builder *builder = must_alloc(1, sizeof *builder);
    builder->item_limit = PARCEL_ITEMS >> (frugal ? FRUGAL_SHIFT : 0);
    builder->store_limit = STORE_BYTES >> (frugal ? FRUGAL_SHIFT : 0);
    reserve_addresses(&builder->parcel);
    return builder;
}

void builder_free(struct builder *builder)
{
    parcel_release(&builder->parcel);
    block_store_release(&builder->store);
    free(builder);
}

void builder_add_blocks(struct builder *builder, const struct trace_block *const *blocks,
                        size_t block_count, size_t address_count)
{
    struct parcel *parcel = &builder->parcel;
    parcel->blocks = must_reserve(parcel->blocks, &parcel->capacity.blocks,
                                  parcel->size.blocks + block_count, sizeof *blocks);
    memcpy(parcel->blocks + parcel->size.blocks, blocks, block_count * sizeof *blocks);
    parcel->size.blocks += block_count;
    parcel->size.addresses += address_count;
    reserve_addresses(parcel);
}

void builder_flush(struct builder *builder)
{
    struct trace_block *block = &builder->draft.block;
    builder->state = CLOSED;
    if (block->instruction_count == 0)
        return;
    block->slots = builder->draft.slots;
    const struct trace_block *stored = &block_store_intern(&builder->store, block)->block;
    builder_add_blocks(builder, &stored, 1, stored->slot_count);
    *block = (struct trace_block){0};
}

static void open_instruction(struct builder *builder)
{
    builder->first_slot = builder->draft.block.slot_count;
    builder->state = OPEN;
}

static const char *range_flaw(uint64_t address, uint64_t size)
{
    if (size - 1 >= TRACE_MAX_ACCESS_BYTES)
        return size ? "an access is larger than the limit of 16384 bytes" : "an access has size 0";
    return address + (size - 1) < address ? "an access runs past the end of the address space"
                                          : NULL;
}

const char *builder_fetch(struct builder *builder, uint64_t pc, uint64_t size, const uint8_t *code)
{
    const char *flaw = range_flaw(pc, size);
    if (flaw)
        return flaw;
    struct block_draft *draft = &builder->draft;
    struct trace_block *block = &draft->block;
    if (!block->fetches || !block->code != !code || block->slot_count > LONG_BLOCK_SLOTS ||
        !block_goes_on(block, pc, size)) {
        builder_flush(builder);
        block->fetches = draft->fetches;
        block->code = code ? draft->code : NULL;
    }
    size_t gap_start = block->bytes;
    block_add_fetch(draft, pc, size);
    if (code) {
        memset(draft->code + gap_start, 0, block->bytes - size - gap_start);
        memcpy(draft->code + block->bytes - size, code, size);
    }
    open_instruction(builder);
    return NULL;
}

static void open_unfetched(struct builder *builder)
{
    const struct trace_block *block = &builder->draft.block;
    if (block->fetches || block->instruction_count == UNFETCHED_BLOCK ||
        block->slot_count > LONG_BLOCK_SLOTS)
        builder_flush(builder);
    builder->draft.block.instruction_count++;
    open_instruction(builder);
}

const char *builder_access(struct builder *builder, enum access_kind kind, uint64_t address,
                           uint64_t size)
{
    const char *flaw = range_flaw(address, size);
    if (flaw)
        return flaw;
    struct trace_block *block = &builder->draft.block;
    if (builder->state != OPEN) {
        bool alone = builder->state == CLOSED;
        open_unfetched(builder);
        builder->state = alone ? CLOSED : OPEN;
    } else if (block->slot_count - builder->first_slot == TRACE_MAX_DATA_ACCESSES) {
        return "an instruction has more data accesses than the limit of 1023";
    }
    builder->parcel.addresses[builder->parcel.size.addresses + block->slot_count] = address;
    block_add_slot(&builder->draft, kind, size);
    return NULL;
}

void builder_unfetched(struct builder *builder)
{
    builder->state = ANNOUNCED;
}

void builder_end_instruction(struct builder *builder)
{
    builder->state = CLOSED;
}

void builder_record(struct builder *builder, const struct trace_record *record)
{
    builder_flush(builder);
    parcel_add_record(&builder->parcel, record);
}

bool builder_is_empty(const struct builder *builder)
{
    return builder->parcel.size.blocks + builder->parcel.size.records == 0;
}

bool builder_is_full(const struct builder *builder)
{
    const struct parcel *parcel = &builder->parcel;
    size_t record_items = parcel->size.records * RECORD_ITEMS + parcel->name_bytes / 8;
    return parcel->size.blocks + parcel->size.addresses + record_items >= builder->item_limit ||
           builder->store.bytes > builder->store_limit;
}

struct block_store *builder_store(struct builder *builder)
{
    return &builder->store;
}

uint64_t *builder_addresses(struct builder *builder)
{
    builder_flush(builder);
    return builder->parcel.addresses + builder->parcel.size.addresses;
}

void builder_take(struct builder *builder, struct parcel *parcel)
{
    parcel_clear(parcel);
    struct parcel spare = *parcel;
    *parcel = builder->parcel;
    builder->parcel = spare;
    reserve_addresses(&builder->parcel);
    memcpy(builder->parcel.addresses, parcel->addresses + parcel->size.addresses,
           builder->draft.block.slot_count * sizeof *parcel->addresses);
    if (builder->store.bytes > builder->store_limit) {
        parcel->retired = builder->store;
        builder->store = (struct block_store){0};
    }
}
