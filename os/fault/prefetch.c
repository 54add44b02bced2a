#include "os/fault/prefetch.h"

#include "os/fault/page_in.h"
#include "os/kernel.h"

void prefetch_mark(struct kernel *kernel, const struct mapping *mapping, struct frame *frame)
{
    frame->prefetched = true;
    frame->guess = GUESS_PREFETCH;
    mapping->process->report->counters.prefetched++;
    kernel_note(kernel, OS_NOTE_PREFETCH, mapping->process, mapping_page_number(mapping),
                frame_number(kernel, frame));
}

/* Where a daemon keeps frames free, a guess may take those; elsewhere, a clean victim's too. */
static bool read_if_room(struct kernel *kernel, struct mapping *mapping)
{
    enum urgency urgency = kernel->replace->demand ? TAKE_FREE : TAKE_CLEAN;
    if (!pager_admit(kernel, mapping->process, TAKE_CLEAN) ||
        !table_reach(kernel, mapping, urgency) ||
        !pager_find_frame(kernel, mapping->process, urgency)) {
        table_let_go(kernel, mapping);
        return false;
    }
    struct frame *frame = frame_next_free(kernel);
    prefetch_mark(kernel, mapping, frame);
    page_in_read(kernel, mapping, frame, page_place(kernel, mapping->page));
    return true;
}

static bool lies_in(const struct kernel *kernel, const struct page *page, unsigned area)
{
    uint64_t space = page_place(kernel, page).space;
    return !page->frame && (area == DISK_SWAP ? space == SPACE_SWAP : space >= SPACE_FIRST_FILE);
}

/* Reads the page if it lies in that area of the disk. False if there is no room for more. */
static bool prefetch_page(struct kernel *kernel, struct process *process,
                          const struct region *region, uint64_t page, unsigned access,
                          unsigned area)
{
    if (page < region->first || page > region->last ||
        !address_fits(kernel->format.address_bits, page_address(kernel, page)))
        return true;
    kernel_work(kernel, WORK_LOOKUP, 1);
    struct mapping *known = mapping_find(kernel, process, page);
    struct mapping *mapping = known ? known : mapping_create(kernel, process, region, page, access);
    bool wanted = !mapping->pinned && lies_in(kernel, mapping->page, area);
    bool read = wanted && read_if_room(kernel, mapping);
    if (!read && !known)
        mapping_destroy(kernel, mapping); /* its first touch is still to come */
    return read || !wanted;
}

void prefetch_around(struct kernel *kernel, const struct mapping *mapping, struct region *region,
                     const struct want *want)
{
    if (!kernel->fetch->window)
        return;
    struct process *process = mapping->process;
    uint64_t page = mapping_page_number(mapping);
    struct window window = kernel->fetch->window(kernel, region, page, want->access);
    unsigned area = mapping->page->read->command & DISK_SWAP;
    unsigned access = want->access == ACCESS_FETCH ? ACCESS_FETCH : ACCESS_LOAD;
    /* In a small memory a whole cluster would push out the pages that are in use. */
    uint64_t most = (process->quota ? process->quota : kernel->config.machine.frames) / 4;
    const struct list *read = &mapping->page->read->items;
    for (uint64_t distance = 1; distance <= larger(window.before, window.after); distance++) {
        bool full = read->count >= most && frames_free(kernel) <= most;
        if (full || (distance <= window.after &&
                     !prefetch_page(kernel, process, region, page + distance, access, area)))
            return;
        if (distance <= window.before &&
            !prefetch_page(kernel, process, region, page - distance, access, area))
            return;
    }
}
