#include "sim/trace/feed.h"

#include "sim/base/alloc.h"
#include "sim/trace/native/mmt_writer.h"
#include "sim/trace/source.h"

#include <stdlib.h>

static const char feed_format[] = "feed";

struct feed_source {
    struct source source;
    trace_feed *feed;
    void *context;
};

static enum trace_step next_fed(struct source *source, struct trace_batch *batch,
                                struct trace_status *status, struct error *error)
{
    (void)status;
    struct feed_source *fed = (struct feed_source *)source;
    return fed->feed(fed->context, batch, error);
}

static void close_fed(struct source *source)
{
    free(source);
}

struct trace *trace_from_feed(const char *name, trace_feed *feed, void *context)
{
    struct feed_source *fed = must_alloc(1, sizeof *fed);
    *fed = (struct feed_source){{next_fed, close_fed}, feed, context};
    return trace_from_source(name, feed_format, &fed->source);
}

struct trace *trace_from_builder(const char *name, struct builder *builder, struct error *error)
{
    char *bytes;
    size_t size;
    FILE *stream = must_have(open_memstream(&bytes, &size));
    struct mmt_writer *writer = mmt_writer_new(stream, &(struct mmt_about){.origin = feed_format});
    builder_flush(builder);
    mmt_write_built(writer, 0, builder);
    mmt_writer_finish(writer, false);
    fclose(stream);
    struct trace *trace = trace_open_bytes(name, bytes, size, &(struct trace_options){0}, error);
    free(bytes);
    return trace;
}
