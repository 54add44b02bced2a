/* A sweep's cells, a row each. */
#ifndef SIM_SWEEP_TABLES_H
#define SIM_SWEEP_TABLES_H

#include "sim/sweep/stored.h"
#include "sim/sweep/texts.h"

/* For people: the varied names, and those measures. */
void print_grid_table(const struct grid *grid, const struct texts *measures, FILE *out);

/* For programs: the varied names, the keys that differ between cells, and every measure. */
void print_grid_csv(const struct grid *grid, FILE *out);

#endif
