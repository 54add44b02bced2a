/* What stands behind a `struct trace`. Only this folder needs it. */
#ifndef SIM_TRACE_SOURCE_H
#define SIM_TRACE_SOURCE_H

#include "sim/trace/input/file.h"
#include "sim/trace/trace.h"

/* Each kind of source has this as its first member. */
struct source {
    /* Keeps `status` up to date. It is not called again after TRACE_END or TRACE_ERROR. */
    enum trace_step (*next)(struct source *source, struct trace_batch *batch,
                            struct trace_status *status, struct error *error);
    void (*close)(struct source *source);
};

/* These take over the source or the file, even when they fail. */
struct trace *trace_from_source(const char *name, const char *format, struct source *source);
struct trace *trace_from_file(struct trace_file *file, const struct trace_options *options,
                              struct error *error);

/* Makes `copy`, and all that is reopened from it, report the format and remark of `original`. */
void trace_stand_in(struct trace *copy, const struct trace *original);

#endif
