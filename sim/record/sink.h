/* Writes a recording as .mmt: the instructions within --skip and --limit, and the map up to them.
 */
#ifndef SIM_RECORD_SINK_H
#define SIM_RECORD_SINK_H

#include "sim/trace/native/mmt_writer.h"

enum { SINK_BLOCKS = 2048, SINK_ADDRESSES = 8192 };

struct sink {
    FILE *stream;
    struct mmt_about about; /* the tracer names itself here, before it writes */
    struct mmt_writer *writer;
    uint64_t skip, limit;
    uint64_t skipped, instructions, accesses;
    size_t block_count, address_count;
    const struct trace_block *blocks[SINK_BLOCKS];
    uint64_t addresses[SINK_ADDRESSES];
};

struct sink *sink_new(FILE *stream, enum trace_isa isa, uint64_t skip, uint64_t limit);

void sink_record(struct sink *sink, const struct trace_record *record);

/* The block must last until the next flush. */
void sink_block(struct sink *sink, const struct trace_block *block, const uint64_t *addresses);
void sink_flush(struct sink *sink);

/* Whether the limit is reached, or the stream has failed. */
bool sink_is_done(const struct sink *sink);

/* Ends the file, and frees the sink. */
void sink_close(struct sink *sink);

#endif
