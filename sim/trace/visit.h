/* Goes through a whole trace, with all its processes. */
#ifndef SIM_TRACE_VISIT_H
#define SIM_TRACE_VISIT_H

#include "sim/trace/trace.h"

/* The instructions of the first process that are wanted. Records before them are kept. */
struct trace_window {
    uint64_t skip, limit;
};

#define WHOLE_TRACE ((struct trace_window){0, UINT64_MAX})

typedef bool trace_visitor(void *context, uint64_t process, const struct trace_batch *batch,
                           struct error *error);

/*
 * Gives every batch to `visit`: those of the unread `trace`, and then those of each process that is
 * forked, in order of number and starting with an empty one. Stops, with false, when `visit` does.
 */
bool trace_visit(struct trace *trace, struct trace_window window, trace_visitor *visit,
                 void *context, struct error *error);

#endif
