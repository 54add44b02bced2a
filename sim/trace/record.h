/* The names of what a trace holds, and the rules that records keep in any form. */
#ifndef SIM_TRACE_RECORD_H
#define SIM_TRACE_RECORD_H

#include "sim/trace/batch.h"

enum {
    RECORD_KINDS = TRACE_SYMBOL + 1,
    RECORD_REGIONS = TRACE_ANONYMOUS + 1,
    RECORD_MAX_NAME = 4096,
    RECORD_MAX_PROCESS = 1 << 20,
};

extern const char *const access_kind_names[ACCESS_KINDS];
extern const char *const record_kind_names[RECORD_KINDS];
extern const char *const record_region_names[RECORD_REGIONS];

/* What is wrong with a record of the given process, or NULL. */
const char *record_flaw(const struct trace_record *record, uint64_t process);

#endif
