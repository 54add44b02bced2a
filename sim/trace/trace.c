#include "sim/trace/trace.h"

#include "sim/base/alloc.h"
#include "sim/trace/formats/detect.h"
#include "sim/trace/input/containers.h"
#include "sim/trace/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A piped trace that may fork is kept up to this size, since each child reads it again. */
#define FORK_KEEP_BYTES (1ULL << 30)

struct trace {
    struct source *source;
    struct trace_file *file; /* NULL: it cannot be read again */
    const struct trace_format *format;
    struct trace_options options;
    struct trace_status status;
    enum trace_step step;
    struct error failure;
    char *name;
    char containers[64];
    const char *shown_format; /* these two are a stand-in's */
    char *shown_remark;
};

struct trace *trace_from_source(const char *name, const char *format, struct source *source)
{
    struct trace *trace = must_alloc(1, sizeof *trace);
    trace->source = source;
    trace->name = must_strdup(name);
    trace->status = (struct trace_status){
        .name = trace->name, .format = format, .origin = format, .containers = trace->containers};
    return trace;
}

/* Opens the containers and, unless `format` is known, tells it from what they hold. */
static struct trace *start_reading(struct trace_file *file, const struct trace_format *format,
                                   uint64_t process, const struct trace_options *options,
                                   struct error *error)
{
    struct input *input = containers_open(file);
    if (!detect_format(&input, &format, error)) {
        fail_at(error, "%s", file_name(file));
        input_close(input);
        return NULL;
    }
    if (options->frugal)
        input_stay_small(input);
    struct trace *trace = trace_from_source(file_name(file), format->name, NULL);
    trace->file = file_share(file);
    trace->format = format;
    trace->options = *options;
    trace->options.format = format->name;
    trace->status.bytes_total = file_size(file);
    containers_describe(input, trace->containers, sizeof trace->containers);
    trace->source = format->open(format, input, process, &trace->options, &trace->status, error);
    if (trace->source)
        return trace;
    fail_at(error, "%s", trace->name);
    trace_close(trace);
    return NULL;
}

struct trace *trace_from_file(struct trace_file *file, const struct trace_options *options,
                              struct error *error)
{
    const struct trace_format *format = NULL;
    struct trace *trace = NULL;
    file_watch(file, options->cancel);
    if (!options->format || (format = format_find(options->format, error)))
        trace = start_reading(file, format, 0, options, error);
    if (trace && options->rereadable)
        file_keep(file, UINT64_MAX);
    else if (trace)
        file_keep(file, trace->format->forks ? FORK_KEEP_BYTES : 0);
    file_release(file);
    return trace;
}

struct trace *trace_open(const char *path, const struct trace_options *options, struct error *error)
{
    struct trace_file *file = file_open(path, options->name, error);
    return file ? trace_from_file(file, options, error) : NULL;
}

struct trace *trace_open_bytes(const char *name, const void *bytes, size_t size,
                               const struct trace_options *options, struct error *error)
{
    return trace_from_file(file_from_bytes(name, bytes, size), options, error);
}

void trace_stand_in(struct trace *copy, const struct trace *original)
{
    struct trace_status status = trace_status(original);
    copy->shown_format = status.format;
    copy->shown_remark = status.remark ? must_strdup(status.remark) : NULL;
}

struct trace *trace_reopen_with(struct trace *trace, uint64_t process,
                                const struct trace_options *options, struct error *error)
{
    if (!trace->file || (process != 0 && !trace->format->forks)) {
        fail(error, "%s: %s", trace->name,
             process ? "holds only one process" : "can be read only once");
        return NULL;
    }
    struct trace *copy = start_reading(trace->file, trace->format, process, options, error);
    if (copy && trace->shown_format)
        trace_stand_in(copy, trace);
    return copy;
}

struct trace *trace_reopen(struct trace *trace, uint64_t process, struct error *error)
{
    return trace_reopen_with(trace, process, &trace->options, error);
}

enum trace_step trace_next(struct trace *trace, struct trace_batch *batch, struct error *error)
{
    *batch = (struct trace_batch){0};
    if (trace->step == TRACE_BATCH) {
        trace->step = trace->source->next(trace->source, batch, &trace->status, &trace->failure);
        if (trace->step == TRACE_ERROR && trace->options.cancel && *trace->options.cancel) {
            trace->step = TRACE_END; /* Ctrl-C also cuts off what writes to the pipe */
        } else if (trace->step == TRACE_ERROR &&
                   trace->failure.text[0] == ':') { /* ":LINE: cause" */
            struct error cause = trace->failure;
            fail(&trace->failure, "%s%s", trace->name, cause.text);
        } else if (trace->step == TRACE_ERROR) {
            fail_at(&trace->failure, "%s", trace->name);
        }
    }
    if (trace->step == TRACE_ERROR)
        *error = trace->failure;
    return trace->step;
}

struct trace_status trace_status(const struct trace *trace)
{
    struct trace_status status = trace->status;
    if (trace->shown_format) {
        status.format = trace->shown_format;
        status.remark = trace->shown_remark;
    }
    return status;
}

void trace_close(struct trace *trace)
{
    if (!trace)
        return;
    if (trace->source)
        trace->source->close(trace->source);
    if (trace->file)
        file_release(trace->file);
    free(trace->shown_remark);
    free(trace->name);
    free(trace);
}

const char *trace_isa_name(enum trace_isa isa)
{
    static const char *const names[ISA_COUNT] = {"unknown", "x86-64", "i386", "aarch64", "riscv64"};
    return names[isa];
}
