/* Whole traces, with all their processes, written in the native forms. */
#ifndef SIM_TRACE_CONVERT_H
#define SIM_TRACE_CONVERT_H

#include "sim/trace/visit.h"

#include <stdio.h>

enum trace_form { FORM_MMT, FORM_TEXT };

struct conversion_request {
    enum trace_form form;
    struct trace_window window;
    trace_visitor *watch; /* optional; sees each batch too */
    void *context;
};

/*
 * `trace` is unread, and was opened with a `page_shift` of 0, so that page numbers stay so.
 * It stops at a write error, which the caller finds in the stream.
 */
bool trace_convert(struct trace *trace, const struct conversion_request *request, FILE *stream,
                   struct error *error);

/*
 * Opens a trace that will be reopened often. Any but an .mmt file is read to its end once, into a
 * scratch .mmt; the status still names the first format.
 */
struct trace *trace_open_spooled(const char *path, const struct trace_options *options,
                                 struct error *error);

/* The same for a trace that is open as trace_convert needs it. The caller still closes that one. */
struct trace *trace_spool(struct trace *trace, const struct trace_options *options,
                          struct error *error);

#endif
