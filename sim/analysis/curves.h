/* Misses at every size, and the working set at many windows, from one pass over a trace. */
#ifndef SIM_ANALYSIS_CURVES_H
#define SIM_ANALYSIS_CURVES_H

#include "sim/trace/cursor.h"

enum curve {
    CURVE_LRU, /* of all references: the faults of a memory, and the misses of a unified TLB */
    CURVE_OPT,
    CURVE_FETCH, /* LRU, of fetches alone */
    CURVE_DATA,
    CURVE_COUNT,
};

#define CURVE_UNKNOWN UINT64_MAX

struct window_point {
    uint64_t window; /* references */
    double mean_pages;
};

struct curves {
    uint64_t instructions, references, pages;
    uint64_t *misses[CURVE_COUNT]; /* by size, from 0 to `pages`; OPT's has CURVE_UNKNOWNs */
    struct window_point *working_set;
    size_t window_count;
};

struct curve_meter;

struct curve_meter *curve_meter_new(unsigned page_shift, bool split_accesses);
void curve_meter_add(struct curve_meter *meter, const struct instruction *instruction);

/* What came before fills the memories and windows, but is not counted. */
void curve_meter_end_warmup(struct curve_meter *meter);

/* Frees the meter. */
struct curves curve_meter_finish(struct curve_meter *meter);
void curves_release(struct curves *curves);

#endif
