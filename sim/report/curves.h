/* A trace's curves for people, programs and spreadsheets. */
#ifndef SIM_REPORT_CURVES_H
#define SIM_REPORT_CURVES_H

#include "sim/analysis/curves.h"
#include "sim/report/json.h"

struct curves_report {
    struct curves curves;
    const struct config *config;
    struct trace_status trace;
    bool partial; /* cancelled */
};

void print_curves(const struct curves_report *report, FILE *out);
void write_curves_csv(const struct curves *curves, FILE *out);
json_t *curves_json(const struct curves_report *report);

/* What page/curves.js draws: the same, at only the sizes that OPT has. */
json_t *curves_page_json(const struct curves_report *report);

#endif
