/*
 * A run over simulated time, in intervals of equal length. Whenever they run out, neighbours merge,
 * so memory is bounded. It watches only traps, and so leaves the fast engine its shortcuts.
 */
#ifndef SIM_ANALYSIS_SERIES_H
#define SIM_ANALYSIS_SERIES_H

#include "sim/machine/machine.h"

enum { SERIES_MAX_INTERVALS = 256 };

enum series_column {
#define COLUMN(NAME, name, merge) SERIES_##NAME,
#include "sim/analysis/series.def"
#undef COLUMN
    SERIES_COLUMNS /* the resident pages of each process follow, at the interval's end */
};

struct series {
    struct machine *machine;
    uint64_t start;         /* the machine's time at the end of the warm-up */
    uint64_t width, length; /* in cycles: of an interval, and of the run, which ends in the last */
    size_t count;
    uint64_t (*columns)[SERIES_MAX_INTERVALS];
    size_t column_count, column_capacity;
    struct os_counters counted; /* the firmware's, up to the last interval */
};

/* From the end of the warm-up to the end of the run. */
void series_start(struct series *series, struct machine *machine);
void series_finish(struct series *series);
void series_release(struct series *series);

/* In cycles from the start. */
static inline uint64_t series_end_of(const struct series *series, size_t interval)
{
    return interval + 1 < series->count ? (interval + 1) * series->width : series->length;
}

#endif
