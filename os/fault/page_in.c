#include "os/fault/page_in.h"

#include "os/fault/prefetch.h"
#include "os/kernel.h"

/* A fault is named after the first thing that it turns out to need. */
static void classify(const struct mapping *mapping, const struct want *want,
                     enum os_fault_kind kind)
{
    struct os_fault_outcome *fault = &mapping->process->report->fault;
    if (want->purpose == WANT_FAULT && fault->kind == OS_FAULT_AD_BITS)
        fault->kind = kind;
}

static enum page_in_result wait_for_read(struct kernel *kernel, const struct mapping *mapping,
                                         const struct want *want)
{
    const struct page *page = mapping->page;
    classify(mapping, want, page->read->command & DISK_SWAP ? OS_FAULT_SWAP : OS_FAULT_FILE);
    if (mapping->process->in_fault)
        mapping->process->report->fault.major = true;
    if (page->evicted)
        scheduler_stall(kernel, mapping->process);
    return PAGE_IN_READING;
}

void page_in_read(struct kernel *kernel, struct mapping *mapping, struct frame *frame,
                  struct place from)
{
    struct transfer_item *item =
        POOL_NEW(&kernel->pool, transfer_item, .from = from, .to = frame_place(kernel, frame),
                 .frame = frame, .mapping = mapping);
    frame_occupy(frame, mapping);
    frame_set_state(kernel, frame, FRAME_READING);
    mapping->page->read = transfer_add(kernel, mapping->process, 0, item);
}

void page_in_arrive(struct kernel *kernel, struct mapping *mapping)
{
    struct page *page = mapping->page;
    page->read = NULL;
    frame_set_state(kernel, page->frame, page->locks ? FRAME_LOCKED : FRAME_RESIDENT);
    if (kernel->swap.scarce)
        swap_pass_on(kernel, page);
    pte_map(kernel, mapping);
}

void page_in_reclaim(struct kernel *kernel, struct mapping *mapping)
{
    if (mapping->page->mapped) {
        pte_map(kernel, mapping);
        return;
    }
    kernel_work(kernel, WORK_FRAME, 1);
    frame_occupy(mapping->page->frame, mapping);
    page_in_arrive(kernel, mapping);
}

static bool must_read(const struct kernel *kernel, struct place place)
{
    if (place.space == SPACE_ZERO)
        return !kernel->config.zero_fill && !kernel->setting_up;
    bool on_disk = place.space == SPACE_SWAP || place.space >= SPACE_FIRST_FILE;
    /* Even while setting up, only a read is sure to come after the writes in the queue. */
    return on_disk && (!kernel->setting_up || kernel->disk.writes_under_way);
}

/* Gives the mapping a frame with its page's contents: with `copy`, as a page of its own. */
static enum page_in_result fill(struct kernel *kernel, struct mapping *mapping,
                                struct region *region, const struct want *want, bool copy)
{
    struct frame *frame = frame_next_free(kernel);
    struct place from = page_place(kernel, mapping->page);
    bool from_disk = must_read(kernel, from);
    if (!from_disk)
        kernel_move(kernel, from, frame_place(kernel, frame), MOVE_NOW);
    if (copy) {
        classify(mapping, want, OS_FAULT_COPY_ON_WRITE);
        mapping_replace_page(kernel, mapping);
    } else if (want->purpose == WANT_HINT) {
        prefetch_mark(kernel, mapping, frame);
    }
    if (from_disk) {
        page_in_read(kernel, mapping, frame, from);
        if (!copy)
            prefetch_around(kernel, mapping, region, want);
        enum page_in_result result = wait_for_read(kernel, mapping, want);
        transfers_start(kernel, 0);
        return result;
    }
    classify(mapping, want, from.space == SPACE_ZERO ? OS_FAULT_ZERO_FILL : OS_FAULT_COMPRESSED);
    frame_occupy(frame, mapping);
    page_in_arrive(kernel, mapping);
    if (mapping->page->store_slot) {
        mapping->page->dirty = true;
        store_release(kernel, mapping->page);
    }
    return PAGE_IN_DONE;
}

static enum page_in_result make_present(struct kernel *kernel, struct mapping *mapping,
                                        struct region *region, const struct want *want, bool copy)
{
    struct process *process = mapping->process;
    struct page *page = mapping->page;

    if (!table_reach(kernel, mapping, TAKE_ANY))
        return PAGE_IN_NEEDS_FRAME;
    if (page->read && !copy) {
        scheduler_set_state(kernel, process, PROCESS_READING);
        list_append(&page->read->waiters, &process->queue_link);
        return wait_for_read(kernel, mapping, want);
    }
    if ((copy || !page->mapped) && !pager_admit(kernel, process, TAKE_ANY))
        return PAGE_IN_NEEDS_FRAME;
    if (page->frame && !copy) {
        classify(mapping, want, OS_FAULT_RECLAIM);
        page_in_reclaim(kernel, mapping);
        return PAGE_IN_DONE;
    }
    if (kernel->config.large_pages && page_place(kernel, page).space == SPACE_ZERO &&
        large_try_to_map(kernel, mapping, region)) {
        classify(mapping, want, OS_FAULT_ZERO_FILL);
        return PAGE_IN_DONE;
    }
    if (!pager_find_frame(kernel, process, TAKE_ANY))
        return PAGE_IN_NEEDS_FRAME;
    return fill(kernel, mapping, region, want, copy);
}

enum page_in_result page_in(struct kernel *kernel, struct mapping *mapping, struct region *region,
                            const struct want *want)
{
    bool writes = access_writes(want->access);
    if (writes && mapping_is_copy_on_write(mapping))
        mapping_try_to_keep_page(kernel, mapping);
    bool copy = writes && mapping_is_copy_on_write(mapping);
    if (copy || !mapping->present) {
        enum page_in_result result = make_present(kernel, mapping, region, want, copy);
        if (result != PAGE_IN_DONE)
            return result;
    } else if (writes && !mapping->writable) {
        classify(mapping, want, OS_FAULT_COPY_ON_WRITE); /* the other sharers have gone */
        pte_refresh(kernel, mapping);
    }
    pte_prepare_for(kernel, mapping, want->access);
    return PAGE_IN_DONE;
}
