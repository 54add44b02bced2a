/* Goes through a whole trace, with all its processes. */
#ifndef SIM_TRACE_VISIT_H
#define SIM_TRACE_VISIT_H

#include "sim/trace/trace.h"
#include "sim/trace/window.h"

typedef bool trace_visitor(void *context, uint64_t process, const struct trace_batch *batch,
                           struct error *error);

/*
 * Gives every batch to `visit`: those of the unread `trace`, and then those of each process that is
 * forked, in order of number and starting with an empty one. Stops, with false, when `visit` does.
 * The window cuts the first process; of the records before it, only sleeps are left out.
 */
bool trace_visit(struct trace *trace, struct trace_window window, trace_visitor *visit,
                 void *context, struct error *error);

#endif
