#include "sim/base/ranges.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

void ranges_release(struct ranges *ranges)
{
    free(ranges->items);
    *ranges = (struct ranges){0};
}

struct ranges ranges_copy(const struct ranges *ranges)
{
    struct ranges copy = {must_alloc(ranges->count, sizeof *copy.items), ranges->count,
                          ranges->count};
    for (size_t i = 0; i < ranges->count; i++)
        copy.items[i] = ranges->items[i];
    return copy;
}

/* The index of the first range that ends at or after `position`. */
static size_t search(const struct ranges *ranges, uint64_t position)
{
    size_t low = 0, high = ranges->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (ranges->items[middle].last < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void insert(struct ranges *ranges, size_t at, struct range range)
{
    ranges->items = must_reserve(ranges->items, &ranges->capacity, ranges->count + 1, sizeof range);
    memmove(&ranges->items[at + 1], &ranges->items[at], (ranges->count++ - at) * sizeof range);
    ranges->items[at] = range;
}

/* Makes `position` a boundary, and returns the index of the first range from there on. */
static size_t split_at(struct ranges *ranges, uint64_t position)
{
    size_t at = search(ranges, position);
    if (at == ranges->count || ranges->items[at].first >= position)
        return at;
    insert(ranges, at, ranges->items[at]);
    ranges->items[at].last = position - 1;
    ranges->items[at + 1].first = position;
    return at + 1;
}

static size_t split_after(struct ranges *ranges, uint64_t last)
{
    return last == UINT64_MAX ? ranges->count : split_at(ranges, last + 1);
}

void ranges_clear(struct ranges *ranges, uint64_t first, uint64_t last)
{
    size_t from = split_at(ranges, first);
    size_t to = split_after(ranges, last);
    if (from == to)
        return;
    memmove(&ranges->items[from], &ranges->items[to], (ranges->count - to) * sizeof *ranges->items);
    ranges->count -= to - from;
}

void ranges_set(struct ranges *ranges, const struct range *range)
{
    ranges_clear(ranges, range->first, range->last);
    insert(ranges, search(ranges, range->first), *range);
}

void ranges_protect(struct ranges *ranges, uint64_t first, uint64_t last, unsigned protection)
{
    size_t from = split_at(ranges, first);
    for (size_t to = split_after(ranges, last); from < to; from++)
        ranges->items[from].protection = protection;
}

const struct range *ranges_find(const struct ranges *ranges, uint64_t first, uint64_t last)
{
    size_t at = search(ranges, first);
    return at < ranges->count && ranges->items[at].first <= last ? &ranges->items[at] : NULL;
}
