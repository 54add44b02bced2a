#include "os/kernel.h"

/* A mapped page keeps its copy in swap only to save a write. */
static void release_spare_copies(struct kernel *kernel)
{
    kernel_work(kernel, WORK_SCAN, kernel->frames.touched);
    for (uint64_t i = 0; i < kernel->frames.touched; i++) {
        struct page *page = kernel->frames.all[i].page;
        if (page && page->mapped && page->slot) {
            swap_release(kernel, page);
            page->dirty |= !page_returns_to_file(page);
        }
    }
}

static uint64_t all_slots(const struct kernel *kernel)
{
    return page_of(kernel, kernel->config.swap_size);
}

static void run_out(struct kernel *kernel)
{
    KERNEL_STOP(
        kernel,
        "out of swap: more pages must go there than the {} that it holds; raise os.swap_size",
        all_slots(kernel));
}

struct place swap_place(struct kernel *kernel, struct page *page)
{
    struct swap *swap = &kernel->swap;
    if (!page->slot) {
        uint64_t slots = all_slots(kernel);
        if (swap->used == slots)
            release_spare_copies(kernel);
        if (swap->used >= slots)
            run_out(kernel);
        swap->used++;
        page->slot = ++swap->issued;
    }
    return (struct place){SPACE_SWAP, page->slot};
}

void swap_release(struct kernel *kernel, struct page *page)
{
    kernel->swap.used -= page->slot != 0;
    page->slot = 0;
}

static void copy_pages(struct kernel *kernel, struct process *process, const struct list *copies,
                       unsigned direction)
{
    LIST_FOR_EACH(mapping, copies, mapping, pin_link) {
        struct page *page = mapping->page;
        struct transfer_item *item =
            POOL_NEW(&kernel->pool, transfer_item, .from = {page->name.space, page->name.index},
                     .to = {SPACE_SWAP, page->slot});
        transfer_add(kernel, process, direction, item);
    }
    transfers_start(kernel, direction);
}

void swap_copy_region(struct kernel *kernel, struct process *process, const struct region *region)
{
    struct list copies = {0}; /* a new mapping is not pinned, so that link is to spare */
    if (region->last - region->first >= all_slots(kernel))
        run_out(kernel);
    for (uint64_t number = region->first; number <= region->last && kernel_healthy(kernel);
         number++) {
        kernel_work(kernel, WORK_LOOKUP, 1);
        struct mapping *mapping = mapping_create(kernel, process, region, number, ACCESS_LOAD);
        if (mapping->page->image && !mapping->page->frame && !mapping->page->slot) {
            swap_place(kernel, mapping->page);
            list_append(&copies, &mapping->pin_link);
        }
    }
    copy_pages(kernel, process, &copies, 0);
    copy_pages(kernel, process, &copies, DISK_WRITE);
}
