#include "sim/record/sink.h"

#include "sim/trace/block.h"

static struct mmt_writer *writer_of(struct sink *sink)
{
    if (!sink->writer)
        sink->writer = mmt_writer_new(sink->stream, &sink->about);
    return sink->writer;
}

void sink_record(struct sink *sink, const struct trace_record *record)
{
    if (sink->instructions == sink->limit)
        return;
    mmt_write(writer_of(sink), 0, &(struct trace_batch){.records = record, .record_count = 1});
}

static void append(struct sink *sink, const struct trace_block *block, const uint64_t *addresses,
                   struct mmt_hint *hint)
{
    mmt_write_block(writer_of(sink), block, addresses, hint);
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
            append(sink, &single, addresses + slot - single.slot_count, &(struct mmt_hint){0});
    }
}

void sink_block(struct sink *sink, const struct trace_block *block, const uint64_t *addresses,
                struct mmt_hint *hint)
{
    uint64_t to_skip = sink->skip - sink->skipped, room = sink->limit - sink->instructions;
    if (to_skip == 0 && block->instruction_count <= room)
        append(sink, block, addresses, hint);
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
    if (sink->writer)
        mmt_writer_finish(sink->writer, false);
}
