#include "os/kernel.h"

static uint64_t frames_for(const struct kernel *kernel, uint64_t pages)
{
    return (pages * kernel->config.compress_ratio + 99) / 100;
}

static bool has_spare_frame(const struct kernel *kernel)
{
    return kernel->frames.count[FRAME_STORE] > frames_for(kernel, kernel->store.pages.count);
}

void store_release(struct kernel *kernel, struct page *page)
{
    if (!page->store_slot)
        return;
    page->store_slot = 0;
    list_remove(&kernel->store.pages, &page->store_link);
    if (has_spare_frame(kernel))
        frame_set_state(kernel, frame_of(kernel->frames.lists[FRAME_STORE].last), FRAME_UNUSED);
}

bool store_spill(struct kernel *kernel, uint64_t pages)
{
    uint64_t before = kernel->store.pages.count;
    for (; pages && kernel->store.pages.count; pages--) {
        struct page *page = MEMBER(kernel->store.pages.first, page, store_link);
        if (!swap_try_to_reserve(kernel, page))
            break;
        struct mapping *user = MEMBER(page->mappings.first, mapping, page_link);
        struct transfer_item *item =
            POOL_NEW(&kernel->pool, transfer_item, .from = page_place(kernel, page),
                     .to = {SPACE_SWAP, page->slot});
        transfer_add(kernel, user ? user->process : kernel->scheduler.last, DISK_WRITE, item);
        store_release(kernel, page);
    }
    transfers_start(kernel, DISK_WRITE); /* ahead of any read of these pages */
    return kernel->store.pages.count < before;
}

bool store_take(struct kernel *kernel, struct frame *frame)
{
    struct store *store = &kernel->store;
    uint64_t limit = kernel->config.machine.frames * kernel->config.compress_limit / 100;
    if (limit == 0 || frame->writes)
        return false;
    if (frames_for(kernel, store->pages.count + 1) > limit &&
        !store_spill(kernel, smaller(kernel->config.write_cluster, store->pages.count / 4 + 1)))
        return false;

    struct page *page = frame->page;
    page->store_slot = ++store->issued;
    page->dirty = false;
    swap_release(kernel, page);
    list_append(&store->pages, &page->store_link);
    kernel_move(kernel, frame_place(kernel, frame),
                (struct place){SPACE_COMPRESSED, page->store_slot}, MOVE_NOW);
    frame->owner->report->counters.compressed++;
    frame_discard(kernel, frame);
    if (kernel->frames.count[FRAME_STORE] < frames_for(kernel, store->pages.count))
        frame_set_state(kernel, frame, FRAME_STORE);
    return true;
}
