/* Writes the instructions within --skip and --limit, and the records up to them, as .mmt. */
#ifndef SIM_RECORD_SINK_H
#define SIM_RECORD_SINK_H

#include "sim/trace/native/mmt_writer.h"
#include "sim/trace/window.h"

/* Start with `stream`, the ISA and `window` set. */
struct sink {
    FILE *stream;
    struct mmt_about about; /* the tracer names itself here, before it writes */
    struct mmt_writer *writer;
    struct trace_window window;
    uint64_t instructions, accesses; /* that were written */
};

void sink_record(struct sink *sink, const struct trace_record *record);
void sink_block(struct sink *sink, const struct trace_block *block, const uint64_t *addresses,
                struct mmt_hint *hint);

/* Whether the limit is reached, or the stream has failed. */
bool sink_is_done(const struct sink *sink);

void sink_close(struct sink *sink);

#endif
