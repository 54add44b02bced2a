/* A sweep's cells, in order. They are kept as text, which is a tenth of their size as objects. */
#ifndef SIM_SWEEP_GRID_H
#define SIM_SWEEP_GRID_H

#include <jansson.h>

struct grid {
    char **lines; /* NULL: not there */
    size_t count;
};

struct grid grid_new(size_t count);
void grid_put(struct grid *grid, const json_t *cell);
size_t grid_filled(const struct grid *grid);
void grid_release(struct grid *grid);

/* Frees `previous` and returns the cell after it: the first for NULL, and NULL after the last. */
json_t *grid_next(const struct grid *grid, json_t *previous);

#endif
