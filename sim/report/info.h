/* What `info` says of a trace. */
#ifndef SIM_REPORT_INFO_H
#define SIM_REPORT_INFO_H

#include "sim/report/json.h"
#include "sim/trace/census.h"
#include "sim/trace/trace.h"

void print_info(const struct trace_status *status, const struct census *census, FILE *out);
json_t *info_json(const struct trace_status *status, const struct census *census);

#endif
