/* Batches that own their memory, so that they can wait, or go to another thread. */
#ifndef SIM_TRACE_PARCEL_H
#define SIM_TRACE_PARCEL_H

#include "sim/trace/block.h"

/* A count of each thing that a parcel holds. */
struct parcel_place {
    size_t records, blocks, addresses;
};

/* All zeros is an empty parcel. */
struct parcel {
    struct trace_record *records;
    const struct trace_block **blocks;
    uint64_t *addresses;
    struct parcel_place size, capacity;
    struct parcel_place *cuts; /* where a record follows a block, and so starts a batch */
    size_t cut_count, cut_capacity;
    size_t name_bytes;
    size_t batches_read;
    struct block_store retired; /* blocks that no later parcel uses */
};

void parcel_add_record(struct parcel *parcel, const struct trace_record *record);

/* False after the last batch. */
bool parcel_next(struct parcel *parcel, struct trace_batch *batch);

void parcel_clear(struct parcel *parcel); /* keeps the arrays */
void parcel_release(struct parcel *parcel);

#endif
