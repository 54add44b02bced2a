#include "sim/record/sink.h"

#include "sim/base/alloc.h"
#include "sim/trace/block.h"

#include <stdlib.h>
#include <string.h>

struct sink *sink_new(FILE *stream, enum trace_isa isa, uint64_t skip, uint64_t limit)
{
    struct sink *sink = must_alloc(1, sizeof *sink);
    sink->stream = stream;
    sink->about.isa = isa;
    sink->skip = skip;
    sink->limit = limit;
    return sink;
}

static struct mmt_writer *writer_of(struct sink *sink)
{
    if (!sink->writer)
        sink->writer = mmt_writer_new(sink->stream, &sink->about);
    return sink->writer;
}

void sink_flush(struct sink *sink)
{
    struct trace_batch batch = {
        .blocks = sink->blocks, .block_count = sink->block_count, .addresses = sink->addresses};
    if (batch.block_count)
        mmt_write(writer_of(sink), 0, &batch);
    sink->block_count = sink->address_count = 0;
}

void sink_record(struct sink *sink, const struct trace_record *record)
{
    if (sink->instructions == sink->limit)
        return;
    sink_flush(sink);
    mmt_write(writer_of(sink), 0, &(struct trace_batch){.records = record, .record_count = 1});
}

static inline void append(struct sink *sink, const struct trace_block *block,
                          const uint64_t *addresses)
{
    if (sink->block_count == SINK_BLOCKS ||
        sink->address_count + block->slot_count > SINK_ADDRESSES)
        sink_flush(sink);
    sink->blocks[sink->block_count++] = block;
    memcpy(sink->addresses + sink->address_count, addresses, block->slot_count * sizeof *addresses);
    sink->address_count += block->slot_count;
    sink->instructions += block->instruction_count;
    sink->accesses += block->instruction_count + block->slot_count;
}

/* A block that an edge of the window cuts is written one instruction at a time. */
__attribute__((noinline)) static void
append_part(struct sink *sink, const struct trace_block *block, const uint64_t *addresses)
{
    struct trace_slot slots[TRACE_MAX_DATA_ACCESSES];
    for (size_t i = 0, slot = 0; i < block->instruction_count; i++) {
        struct trace_fetch fetch = {0, block->fetches[i].size};
        struct trace_block single = {
            .pc = block->pc + block->fetches[i].offset,
            .instruction_count = 1,
            .slots = slots,
            .fetches = &fetch,
            .code = block->code ? block->code + block->fetches[i].offset : NULL,
        };
        for (; slot < block->slot_count && block->slots[slot].instruction == i; slot++) {
            slots[single.slot_count] = block->slots[slot];
            slots[single.slot_count++].instruction = 0;
        }
        block_summarise(&single);
        if (sink->skipped < sink->skip)
            sink->skipped++;
        else if (sink->instructions < sink->limit)
            append(sink, &single, addresses + slot - single.slot_count);
        sink_flush(sink);
    }
}

void sink_block(struct sink *sink, const struct trace_block *block, const uint64_t *addresses)
{
    uint64_t to_skip = sink->skip - sink->skipped, room = sink->limit - sink->instructions;
    if (to_skip == 0 && block->instruction_count <= room)
        append(sink, block, addresses);
    else if (block->instruction_count <= to_skip)
        sink->skipped += block->instruction_count;
    else if (room > 0)
        append_part(sink, block, addresses);
}

bool sink_is_done(const struct sink *sink)
{
    return sink->instructions == sink->limit || ferror(sink->stream);
}

void sink_close(struct sink *sink)
{
    sink_flush(sink);
    if (sink->writer)
        mmt_writer_finish(sink->writer, false);
    free(sink);
}
