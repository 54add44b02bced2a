/*
 * Readahead. A fault just past a region's last window shows that it is being read in order, and
 * doubles the window; any other fault halves it. A program is not read in order, so its pages come
 * from its file in the largest window around the fault, as in Linux; but not once they have been
 * evicted, since such guesses make a shortage worse.
 */
#include "os/kernel.h"

/* Without a map, only a fetch shows that a page belongs to the program. */
static bool is_of_program(const struct mapping *mapping, unsigned access)
{
    return access == ACCESS_FETCH || (mapping->process->has_map && mapping->page->image);
}

static struct window window(struct kernel *kernel, struct region *region,
                            const struct mapping *mapping, unsigned access)
{
    uint64_t page = mapping_page_number(mapping), most = kernel->config.readahead_max;
    if (mapping->page->read->command & DISK_SWAP)
        most = smaller(most, kernel->config.readahead_swap_max);
    else if (is_of_program(mapping, access) && !mapping->page->evicted)
        return window_around(most);
    uint64_t pages =
        page == region->window_end ? region->window_pages * 2 : region->window_pages / 2;
    region->window_pages = larger(1, smaller(pages, most));
    region->window_end = page + region->window_pages;
    return (struct window){0, region->window_pages - 1};
}

const struct fetch_policy fetch_readahead = {.window = window};
