#include "sim/trace/feed.h"

#include "sim/base/alloc.h"
#include "sim/trace/native/mmt_writer.h"

#include <stdlib.h>

struct trace *trace_from_builder(const char *name, struct builder *builder, struct error *error)
{
    char *bytes;
    size_t size;
    FILE *stream = must_have(open_memstream(&bytes, &size));
    struct mmt_writer *writer = mmt_writer_new(stream, &(struct mmt_about){0});
    builder_flush(builder);
    mmt_write_built(writer, 0, builder);
    mmt_writer_finish(writer, false);
    fclose(stream);
    struct trace *trace = trace_open_bytes(name, bytes, size, &(struct trace_options){0}, error);
    free(bytes);
    return trace;
}
