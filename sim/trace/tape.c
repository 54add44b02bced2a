#include "sim/trace/tape.h"

#include "sim/base/alloc.h"
#include "sim/base/output.h"
#include "sim/trace/native/mmt_writer.h"
#include "sim/trace/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct tape {
    FILE *stream;
    struct builder *builder;
    struct mmt_writer *writer;
};

struct tape *tape_open(struct error *error)
{
    int scratch = scratch_open(error);
    if (scratch < 0)
        return NULL;
    struct tape *tape = must_alloc(1, sizeof *tape);
    tape->stream = must_have(fdopen(scratch, "w"));
    tape->builder = builder_new(false);
    tape->writer = mmt_writer_new(tape->stream, &(struct mmt_about){.origin = "library"});
    return tape;
}

struct builder *tape_builder(struct tape *tape)
{
    if (builder_is_full(tape->builder))
        mmt_write_built(tape->writer, 0, tape->builder);
    return tape->builder;
}

struct trace *tape_finish(struct tape *tape, const char *name, struct error *error)
{
    builder_flush(tape->builder);
    mmt_write_built(tape->writer, 0, tape->builder);
    mmt_writer_finish(tape->writer, false);
    tape->writer = NULL;
    int scratch = fflush(tape->stream) || ferror(tape->stream) ? -1 : dup(fileno(tape->stream));
    if (scratch < 0)
        fail(error, "%s: cannot keep them in a scratch file: %s; set TMPDIR", name,
             strerror(errno));
    tape_abandon(tape);
    if (scratch < 0)
        return NULL;
    lseek(scratch, 0, SEEK_SET);
    return trace_from_file(file_adopt(name, scratch), &(struct trace_options){0}, error);
}

void tape_abandon(struct tape *tape)
{
    if (!tape)
        return;
    mmt_writer_abandon(tape->writer);
    builder_free(tape->builder);
    fclose(tape->stream);
    free(tape);
}
