/* Writes an .mmt file. It never seeks. Write errors are left in the stream, for its owner. */
#ifndef SIM_TRACE_NATIVE_MMT_WRITER_H
#define SIM_TRACE_NATIVE_MMT_WRITER_H

#include "sim/trace/builder.h"
#include "sim/trace/native/mmt.h"

#include <stdio.h>

struct mmt_writer;

struct mmt_writer *mmt_writer_new(FILE *stream, const struct mmt_about *about);

/*
 * Blocks are told apart by content, so they may be anywhere, and change once this returns. Process
 * 0 is the first. Processes may take turns, but each turn defines its blocks anew.
 */
void mmt_write(struct mmt_writer *writer, uint64_t process, const struct trace_batch *batch);

/* Where the writer keeps one block, which spares the search by content. Start with zeros. */
struct mmt_hint {
    struct stored_block *stored;
    uint64_t era;
};

/* One execution, in the process that was written last. `hint` serves this block alone. */
void mmt_write_block(struct mmt_writer *writer, const struct trace_block *block,
                     const uint64_t *addresses, struct mmt_hint *hint);

/* Takes what the builder has finished, and writes it. */
void mmt_write_built(struct mmt_writer *writer, uint64_t process, struct builder *builder);

/* Either frees the writer. `truncated` marks a trace that lacks its end. */
void mmt_writer_finish(struct mmt_writer *writer, bool truncated);
void mmt_writer_abandon(struct mmt_writer *writer); /* may be NULL */

#endif
