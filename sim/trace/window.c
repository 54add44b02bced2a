#include "sim/trace/window.h"

/* Takes up to `most` from `*left`, and returns how many. */
static size_t count_down(uint64_t *left, size_t most)
{
    size_t count = *left < most ? (size_t)*left : most;
    *left -= count;
    return count;
}

bool window_take_part(struct trace_window *window, const struct trace_block *block,
                      const uint64_t **addresses, struct block_draft *draft)
{
    size_t first = count_down(&window->skip, block->instruction_count);
    size_t count = count_down(&window->limit, block->instruction_count - first);
    if (count > 0)
        *addresses += block_slice(draft, block, first, count);
    return count > 0;
}
