#include "sim/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define FORMAT_TEXT(error, format)                                                                 \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsnprintf((error)->text, sizeof(error)->text, format, arguments);                          \
        va_end(arguments);                                                                         \
    } while (0)

bool fail(struct error *error, const char *format, ...)
{
    error->status = STATUS_FAILED;
    FORMAT_TEXT(error, format);
    return false;
}

bool fail_usage(struct error *error, const char *format, ...)
{
    error->status = STATUS_USAGE;
    FORMAT_TEXT(error, format);
    return false;
}

bool fail_at(struct error *error, const char *format, ...)
{
    struct error cause = *error;
    FORMAT_TEXT(error, format);
    size_t used = strlen(error->text);
    size_t room = sizeof error->text - used;
    snprintf(error->text + used, room, ": %.*s", (int)room, cause.text);
    return false;
}
