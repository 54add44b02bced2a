#include "os/kernel.h"

static void release_spare_copy(struct kernel *kernel, struct page *page)
{
    swap_release(kernel, page);
    page->dirty |= !page_returns_to_file(page);
}

void swap_release_spare_copies(struct kernel *kernel)
{
    kernel_work(kernel, WORK_SCAN, kernel->frames.touched);
    for (uint64_t i = 0; i < kernel->frames.touched; i++) {
        struct page *page = kernel->frames.all[i].page;
        if (page && page->mapped && page->slot)
            release_spare_copy(kernel, page);
    }
}

static uint64_t all_slots(const struct kernel *kernel)
{
    return page_of(kernel, kernel->config.swap_size);
}

void swap_run_out(struct kernel *kernel)
{
    KERNEL_STOP(
        kernel,
        "out of swap: more pages must go there than the {} that it holds; raise os.swap_size",
        all_slots(kernel));
}

/* Whether swap would fill again before a search of all memory for spare copies had paid off. */
static bool is_nearly_full(const struct kernel *kernel)
{
    return all_slots(kernel) - kernel->swap.used <= kernel->config.machine.frames / 16;
}

RARELY static bool make_room(struct kernel *kernel)
{
    if (kernel->swap.used && !kernel->swap.scarce)
        swap_release_spare_copies(kernel);
    kernel->swap.scarce = is_nearly_full(kernel);
    return kernel->swap.used < all_slots(kernel);
}

void swap_pass_on(struct kernel *kernel, struct page *page)
{
    if (!page->slot)
        return;
    kernel->swap.scarce = is_nearly_full(kernel);
    if (kernel->swap.scarce)
        release_spare_copy(kernel, page);
    pager_write_stranded(kernel);
}

bool swap_try_to_reserve(struct kernel *kernel, struct page *page)
{
    struct swap *swap = &kernel->swap;
    if (swap->used == all_slots(kernel) && !make_room(kernel))
        return false;
    swap->used++;
    page->slot = ++swap->issued;
    return true;
}

void swap_release(struct kernel *kernel, struct page *page)
{
    kernel->swap.used -= page->slot != 0;
    page->slot = 0;
}

void swap_copy_page_at_setup(struct kernel *kernel, struct page *page)
{
    if (swap_try_to_reserve(kernel, page))
        kernel_move(kernel, (struct place){page->name.space, page->name.index},
                    (struct place){SPACE_SWAP, page->slot}, MOVE_AT_SETUP);
    else
        swap_run_out(kernel);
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
        swap_run_out(kernel);
    for (uint64_t number = region->first; number <= region->last && kernel_healthy(kernel);
         number++) {
        kernel_work(kernel, WORK_LOOKUP, 1);
        struct mapping *mapping = mapping_create(kernel, process, region, number, ACCESS_LOAD);
        if (!mapping->page->image || mapping->page->frame || mapping->page->slot)
            continue;
        if (swap_try_to_reserve(kernel, mapping->page))
            list_append(&copies, &mapping->pin_link);
        else
            swap_run_out(kernel);
    }
    copy_pages(kernel, process, &copies, 0);
    copy_pages(kernel, process, &copies, DISK_WRITE);
}
