#include "sim/trace/formats/format.h"

#include <stdio.h>
#include <string.h>

const struct trace_format *const trace_formats[] = {
#define FORMAT(name) &name##_format,
#include "sim/trace/formats/formats.def"
#undef FORMAT
    NULL,
};

const struct trace_format *format_find(const char *name, struct error *error)
{
    for (const struct trace_format *const *format = trace_formats; *format; format++) {
        if (strcasecmp((*format)->name, name) == 0)
            return *format;
    }
#define FORMAT(name) ", " #name
    static const char names[] =
#include "sim/trace/formats/formats.def"
        ;
#undef FORMAT
    if (error)
        fail_usage(error, "--format %s: no such format; choose from %s", name, names + 2);
    return NULL;
}
