/* --skip and --limit, for the commands that copy or count a trace. */
#ifndef SIM_TRACE_WINDOW_H
#define SIM_TRACE_WINDOW_H

#include "sim/trace/block.h"

/* Instructions that are yet to be left out, and then to be kept. Both count down. */
struct trace_window {
    uint64_t skip, limit;
};

#define WHOLE_TRACE ((struct trace_window){0, UINT64_MAX})

static inline bool window_is_past(const struct trace_window *window)
{
    return window->skip == 0 && window->limit == 0;
}

/* If all of the next `count` instructions are kept, moves past them. */
static inline bool window_take_all(struct trace_window *window, uint64_t count)
{
    bool all = window->skip == 0 && count <= window->limit;
    window->limit -= all ? count : 0;
    return all;
}

/*
 * Moves past a block. If any of it is kept, puts that part in the draft, advances `*addresses` to
 * the part's, and returns true.
 */
bool window_take_part(struct trace_window *window, const struct trace_block *block,
                      const uint64_t **addresses, struct block_draft *draft);

#endif
