#include "sim/trace/parcel.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

static struct parcel_place batch_start(const struct parcel *parcel, size_t batch)
{
    if (batch == 0)
        return (struct parcel_place){0};
    return batch <= parcel->cut_count ? parcel->cuts[batch - 1] : parcel->size;
}

void parcel_add_record(struct parcel *parcel, const struct trace_record *record)
{
    if (parcel->size.blocks > batch_start(parcel, parcel->cut_count).blocks) {
        parcel->cuts = must_reserve(parcel->cuts, &parcel->cut_capacity, parcel->cut_count + 1,
                                    sizeof *parcel->cuts);
        parcel->cuts[parcel->cut_count++] = parcel->size;
    }
    parcel->records = must_reserve(parcel->records, &parcel->capacity.records,
                                   parcel->size.records + 1, sizeof *parcel->records);
    struct trace_record *copy = &parcel->records[parcel->size.records++];
    *copy = *record;
    copy->name = must_strdup(record->name ? record->name : "");
    parcel->name_bytes += strlen(copy->name);
}

bool parcel_next(struct parcel *parcel, struct trace_batch *batch)
{
    struct parcel_place start = batch_start(parcel, parcel->batches_read);
    struct parcel_place end = batch_start(parcel, parcel->batches_read + 1);
    if (start.records == end.records && start.blocks == end.blocks)
        return false;
    parcel->batches_read++;
    *batch = (struct trace_batch){
        .records = parcel->records ? parcel->records + start.records : NULL,
        .record_count = end.records - start.records,
        .blocks = parcel->blocks ? parcel->blocks + start.blocks : NULL,
        .block_count = end.blocks - start.blocks,
        .addresses = parcel->addresses + start.addresses,
    };
    return true;
}

void parcel_clear(struct parcel *parcel)
{
    for (size_t i = 0; i < parcel->size.records; i++)
        free((char *)parcel->records[i].name);
    block_store_release(&parcel->retired);
    parcel->size = (struct parcel_place){0};
    parcel->cut_count = parcel->name_bytes = parcel->batches_read = 0;
}

void parcel_release(struct parcel *parcel)
{
    parcel_clear(parcel);
    free(parcel->records);
    free(parcel->blocks);
    free(parcel->addresses);
    free(parcel->cuts);
    *parcel = (struct parcel){0};
}
