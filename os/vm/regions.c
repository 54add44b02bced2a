#include "os/kernel.h"

static struct region *region_at(const struct process *process, size_t index)
{
    return index < process->regions.count ? (struct region *)process->regions.items + index : NULL;
}

/* The first region that ends at or after the page. */
static size_t index_of(const struct process *process, uint64_t page)
{
    const struct region *regions = process->regions.items;
    size_t low = 0, high = process->regions.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (regions[middle].last < page)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct region *region_at_or_after(const struct process *process, uint64_t page)
{
    return region_at(process, index_of(process, page));
}

struct region *region_find(const struct process *process, uint64_t page)
{
    struct region *region = region_at_or_after(process, page);
    return region && region->first <= page ? region : NULL;
}

void regions_add(struct kernel *kernel, struct process *process, const struct region *region)
{
    size_t index = index_of(process, region->first), count = process->regions.count;
    vector_resize(&kernel->pool, &process->regions, count + 1, sizeof *region);
    struct region *regions = process->regions.items;
    for (size_t i = count; i > index; i--)
        regions[i] = regions[i - 1];
    regions[index] = *region;
    process->region_pages += region->last - region->first + 1;
}

/* Sees that no region holds both this page and the one before. Returns the index of the upper. */
static size_t cut_at(struct kernel *kernel, struct process *process, uint64_t page)
{
    struct region *region = region_find(process, page);
    if (region && region->first < page) {
        struct region upper = *region;
        upper.first = page;
        process->region_pages -= region->last - page + 1;
        region->last = page - 1;
        regions_add(kernel, process, &upper);
    }
    return index_of(process, page);
}

void regions_remove(struct kernel *kernel, struct process *process, uint64_t first, uint64_t last)
{
    size_t to = cut_at(kernel, process, first);
    size_t from = cut_at(kernel, process, last + 1);
    if (from == to)
        return;
    struct region *regions = process->regions.items;
    for (size_t i = to; i < from; i++)
        process->region_pages -= regions[i].last - regions[i].first + 1;
    while (from < process->regions.count)
        regions[to++] = regions[from++];
    process->regions.count = to;
}

void regions_protect(struct kernel *kernel, struct process *process, uint64_t first, uint64_t last,
                     unsigned protection)
{
    size_t start = cut_at(kernel, process, first);
    size_t end = cut_at(kernel, process, last + 1);
    for (size_t i = start; i < end; i++)
        region_at(process, i)->protection = (uint8_t)protection;
}

void regions_copy(struct kernel *kernel, struct process *child, const struct process *parent)
{
    child->has_map = parent->has_map;
    for (size_t i = 0; i < parent->regions.count; i++)
        regions_add(kernel, child, region_at(parent, i));
}
