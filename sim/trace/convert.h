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

#endif
