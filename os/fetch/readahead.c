/*
 * Readahead. A fault just past a region's last window shows that it is being read in order, and
 * doubles the window; any other fault halves it. Code jumps about, so a fetch reads the largest
 * window around it, as Linux does.
 */
#include "os/kernel.h"

static struct window window(struct kernel *kernel, struct region *region, uint64_t page,
                            unsigned access)
{
    if (access == ACCESS_FETCH)
        return window_around(kernel->config.readahead_max);
    uint64_t pages =
        page == region->window_end ? region->window_pages * 2 : region->window_pages / 2;
    region->window_pages = larger(1, smaller(pages, kernel->config.readahead_max));
    region->window_end = page + region->window_pages;
    return (struct window){0, region->window_pages - 1};
}

const struct fetch_policy fetch_readahead = {.window = window};
