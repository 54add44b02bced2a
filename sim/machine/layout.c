#include "sim/machine/layout.h"

_Static_assert((int)TRACE_ANONYMOUS == (int)OS_REGION_ANONYMOUS &&
                   (int)TRACE_FROM_FILE == (int)OS_MAP_FROM_FILE &&
                   (int)TRACE_SHARED == (int)OS_MAP_SHARED &&
                   (int)TRACE_GLOBAL == (int)OS_MAP_GLOBAL,
               "kinds and flags of regions pass from the trace to the firmware as they are");

/* Files with a name take the even numbers, and those without the odd. */
uint64_t catalog_new_file(struct catalog *catalog)
{
    return SPACE_FIRST_FILE + 2 * catalog->nameless_files++ + 1;
}

static uint64_t file_of(struct catalog *catalog, const struct trace_record *record)
{
    if (!*record->name)
        return catalog_new_file(catalog);
    return SPACE_FIRST_FILE + 2 * names_number(&catalog->names, record->name);
}

/* No PTE can allow writing without reading. */
static unsigned usable(unsigned protection)
{
    return protection & PTE_W ? protection | PTE_R : protection;
}

static struct range range_of(struct catalog *catalog, const struct trace_record *record)
{
    uint64_t last = record->address + record->length - 1;
    return (struct range){
        .first = record->address,
        .last = last < record->address ? UINT64_MAX : last,
        .origin = record->address,
        .name = names_number(&catalog->names, record->name),
        .kind = record->region,
        .protection = usable(record->protection),
    };
}

static struct os_call protect_mixed_page(const struct layout *layout, uint64_t page, unsigned shift)
{
    struct os_call call = {.kind = OS_CALL_PROTECT, .page = page, .pages = 1};
    const struct ranges *regions = &layout->regions;
    uint64_t first = page << shift, last = first + (1ULL << shift) - 1;
    for (const struct range *region = ranges_find(regions, first, last); region;
         region = ranges_next(regions, region, last))
        call.protection |= region->protection;
    return call;
}

/* Issues `call` for the pages that the range has to itself, and reconsiders those at its ends. */
static unsigned change_pages(const struct layout *layout, const struct range *range, unsigned shift,
                             struct os_call call, struct os_call *calls)
{
    uint64_t mask = (1ULL << shift) - 1;
    uint64_t first = range->first >> shift, end = (range->last >> shift) + 1;
    bool mixed_below = range->first & mask &&
                       ranges_find(&layout->regions, range->first & ~mask, range->first - 1);
    bool mixed_above =
        ~range->last & mask && ranges_find(&layout->regions, range->last + 1, range->last | mask);
    unsigned count = 0;
    if (mixed_below) {
        calls[count++] = protect_mixed_page(layout, first++, shift);
        call.file_page++;
    }
    if (mixed_above && first < end)
        calls[count++] = protect_mixed_page(layout, --end, shift);
    call.page = first;
    call.pages = end - first;
    if (call.pages)
        calls[count++] = call;
    return count;
}

static struct os_call map_call(struct catalog *catalog, const struct trace_record *record)
{
    unsigned flags = record->flags & TRACE_GLOBAL ? record->flags | TRACE_SHARED : record->flags;
    return (struct os_call){
        .kind = OS_CALL_MAP,
        .region = record->region,
        .protection = usable(record->protection),
        .flags = flags,
        .file = flags ? file_of(catalog, record) : SPACE_ZERO,
        .file_page = record->value >> catalog->page_shift,
    };
}

static unsigned touch_pages(enum os_call_kind kind, const struct range *range, unsigned shift,
                            struct os_call *calls)
{
    uint64_t first = range->first >> shift;
    calls[0] =
        (struct os_call){.kind = kind, .page = first, .pages = (range->last >> shift) - first + 1};
    return 1;
}

unsigned layout_apply(struct layout *layout, struct catalog *catalog,
                      const struct trace_record *record, struct os_call *calls)
{
    if (record->length == 0)
        return 0;
    struct range range = range_of(catalog, record);
    unsigned shift = catalog->page_shift;
    switch (record->kind) {
    case TRACE_MAP:
        ranges_set(&layout->regions, &range);
        return change_pages(layout, &range, shift, map_call(catalog, record), calls);
    case TRACE_UNMAP:
        ranges_clear(&layout->regions, range.first, range.last);
        return change_pages(layout, &range, shift, (struct os_call){.kind = OS_CALL_UNMAP}, calls);
    case TRACE_PROTECT:
        ranges_protect(&layout->regions, range.first, range.last, range.protection);
        return change_pages(
            layout, &range, shift,
            (struct os_call){.kind = OS_CALL_PROTECT, .protection = range.protection}, calls);
    case TRACE_LOCK:
        return touch_pages(OS_CALL_LOCK, &range, shift, calls);
    case TRACE_UNLOCK:
        return touch_pages(OS_CALL_UNLOCK, &range, shift, calls);
    case TRACE_RESIDENT:
        return touch_pages(OS_CALL_RESIDENT, &range, shift, calls);
    case TRACE_SYMBOL:
        ranges_set(&layout->symbols, &range);
        return 0;
    default:
        return 0;
    }
}

struct layout layout_copy(const struct layout *layout)
{
    return (struct layout){ranges_copy(&layout->regions), ranges_copy(&layout->symbols)};
}

void layout_release(struct layout *layout)
{
    ranges_release(&layout->regions);
    ranges_release(&layout->symbols);
}
