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

struct place swap_place(struct kernel *kernel, struct page *page)
{
    struct swap *swap = &kernel->swap;
    if (!page->slot) {
        uint64_t slots = page_of(kernel, kernel->config.swap_size);
        if (swap->used == slots)
            release_spare_copies(kernel);
        if (swap->used >= slots)
            KERNEL_STOP(kernel,
                        "out of swap: its {} pages are taken and another must go there; "
                        "raise os.swap_size or mem.size",
                        slots);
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
