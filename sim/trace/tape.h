/* Keeps what a program adds to a builder in a scratch .mmt, so that memory stays bounded. */
#ifndef SIM_TRACE_TAPE_H
#define SIM_TRACE_TAPE_H

#include "sim/trace/builder.h"
#include "sim/trace/trace.h"

struct tape;

struct tape *tape_open(struct error *error);

/* The builder to add to. Ask again before each addition. */
struct builder *tape_builder(struct tape *tape);

/* Frees the tape, and gives its contents as a trace that can be reopened. */
struct trace *tape_finish(struct tape *tape, const char *name, struct error *error);
void tape_abandon(struct tape *tape); /* may be NULL */

#endif
