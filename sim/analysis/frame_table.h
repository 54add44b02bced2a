/* What each frame holds after each reference. It runs a machine and only watches. */
#ifndef SIM_ANALYSIS_FRAME_TABLE_H
#define SIM_ANALYSIS_FRAME_TABLE_H

#include "sim/analysis/references.h"
#include "sim/machine/machine.h"

enum { TABLE_MAX_FRAMES = 64 };

/* The bits are those of the page's PTE. */
struct frame_view {
    uint64_t page;
    bool mapped, referenced, dirty;
};

struct table_step {
    bool fault;
    uint64_t hand; /* a frame, or OS_NONE */
    struct frame_view *frames;
    uint64_t *evicted; /* pages */
    size_t evicted_count, evicted_capacity;
};

struct frame_table {
    const struct references *references;
    struct config config;
    size_t frames;
    struct table_step *steps; /* one for each reference */
    uint64_t faults, write_backs;
};

/* Release the table whether or not this succeeds. */
bool frame_table_make(struct frame_table *table, const struct references *references,
                      const struct job *job, struct error *error);
void frame_table_release(struct frame_table *table);

#endif
