/* Traces that a program makes as it runs. */
#ifndef SIM_TRACE_FEED_H
#define SIM_TRACE_FEED_H

#include "sim/trace/builder.h"
#include "sim/trace/trace.h"

typedef enum trace_step trace_feed(void *context, struct trace_batch *batch, struct error *error);

/* trace_next calls `feed`. Such a trace can be read only once, unless it is spooled. */
struct trace *trace_from_feed(const char *name, trace_feed *feed, void *context);

/* All that has been added to the builder, which is left empty. It can be reopened. */
struct trace *trace_from_builder(const char *name, struct builder *builder, struct error *error);

#endif
