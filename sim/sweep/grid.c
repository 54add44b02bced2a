#include "sim/sweep/grid.h"

#include "sim/base/alloc.h"
#include "sim/report/json.h"
#include "sim/sweep/stored.h"

#include <stdlib.h>

struct grid grid_new(size_t count)
{
    return (struct grid){must_alloc(count, sizeof(char *)), count};
}

void grid_put(struct grid *grid, const json_t *cell)
{
    char **line = &grid->lines[stored_stamp_of(cell).cell];
    free(*line);
    *line = json_format(cell, JSON_LINE);
}

size_t grid_filled(const struct grid *grid)
{
    size_t filled = 0;
    for (size_t i = 0; i < grid->count; i++)
        filled += grid->lines[i] != NULL;
    return filled;
}

void grid_release(struct grid *grid)
{
    for (size_t i = 0; i < grid->count; i++)
        free(grid->lines[i]);
    free(grid->lines);
}

json_t *grid_next(const struct grid *grid, json_t *previous)
{
    size_t next = previous ? stored_stamp_of(previous).cell + 1 : 0;
    json_decref(previous);
    while (next < grid->count && !grid->lines[next])
        next++;
    return next < grid->count ? must_have(json_loads(grid->lines[next], 0, NULL)) : NULL;
}
