/* What `sweep` and `merge` share: the ways to put cells out. */
#ifndef SIM_CLI_GRID_OUTPUT_H
#define SIM_CLI_GRID_OUTPUT_H

#include "sim/base/output.h"
#include "sim/cli/command.h"
#include "sim/sweep/stored.h"
#include "sim/sweep/texts.h"

struct grid_request {
    const char *show, *csv, *html;
    const char *title; /* no flag sets it */
};

/* For a command whose options start with a grid_request. */
/* clang-format off */
#define GRID_FLAGS                                                                                 \
    {"show", 0, "FIELD,...", "The table's columns, named as in `run --json`; a chart starts with " \
     "the first", FLAG_TEXT, offsetof(struct grid_request, show), NULL},                           \
    {"output", 'o', "FILE.csv", "Write CSV, a row a cell, with every measure; - is standard "      \
     "output", FLAG_TEXT, offsetof(struct grid_request, csv), NULL},                               \
    {"html", 0, "FILE", "Write a page with a chart and a sortable table", FLAG_TEXT,               \
     offsetof(struct grid_request, html), NULL}
/* clang-format on */

struct grid_output {
    const struct invocation *invocation;
    const char *title;
    struct texts measures;
    struct output csv, html;
};

/* Comes before the work, so that a wrong name costs no time. Close it even if it fails. */
bool grid_output_open(struct grid_output *output, const struct grid_request *request,
                      const struct invocation *invocation, const char *const *inputs,
                      size_t input_count, struct error *error);
bool grid_output_write(struct grid_output *output, const struct grid *grid, struct error *error);
void grid_output_close(struct grid_output *output);

/* Prints the cells' warnings and errors, each once. False, with an error, if any cell failed. */
bool grid_conclude(const struct grid *grid, struct error *error);

#endif
