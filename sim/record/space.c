#include "sim/record/space.h"

#include <string.h>

enum { SMALLEST_STACK = 16 * SPACE_PAGE };

static void write_change(struct space *space, const struct trace_record *record)
{
    memset(space->checked, 0, sizeof space->checked);
    sink_record(space->sink, record);
}

void space_map(struct space *space, struct trace_record record)
{
    if (record.length == 0)
        return;
    struct range region = {
        .first = record.address,
        .last = record.address + record.length - 1,
        .origin = record.value - record.address,
        .name = names_number(&space->names, record.name ? record.name : ""),
        .kind = record.region,
        .protection = record.protection,
        .flags = record.flags,
    };
    ranges_set(&space->regions, &region);
    ranges_clear(&space->provided, region.first, region.last);
    record.kind = TRACE_MAP;
    record.name = space->names.texts[region.name];
    write_change(space, &record);
}

void space_unmap(struct space *space, uint64_t address, uint64_t length)
{
    if (length == 0)
        return;
    ranges_clear(&space->regions, address, address + length - 1);
    ranges_clear(&space->symbols.code, address, address + length - 1);
    write_change(space, &(struct trace_record){
                            .kind = TRACE_UNMAP, .address = address, .length = length, .name = ""});
}

void space_protect(struct space *space, uint64_t address, uint64_t length, unsigned protection)
{
    if (length == 0)
        return;
    ranges_protect(&space->regions, address, address + length - 1, protection);
    write_change(space, &(struct trace_record){.kind = TRACE_PROTECT,
                                               .address = address,
                                               .length = length,
                                               .protection = protection,
                                               .name = ""});
}

struct trace_record space_region(const struct space *space, uint64_t address)
{
    const struct range *region = ranges_find(&space->regions, address, address);
    if (!region)
        return (struct trace_record){0};
    return (struct trace_record){
        .region = (enum trace_region)region->kind,
        .protection = region->protection,
        .flags = region->flags,
        .address = address,
        .length = region->last - address + 1,
        .value = region->flags ? address + region->origin : 0,
        .name = space->names.texts[region->name],
    };
}

/* QEMU provides the stack, a read-only page that stands in for the vdso, and x86's descriptors. */
static struct trace_record discover(struct space *space, uint64_t page)
{
    const struct range *provided = ranges_find(&space->provided, page, page);
    if (!provided) {
        space->guessed_pages++;
        return (struct trace_record){.region = TRACE_ANONYMOUS,
                                     .protection = PTE_R | PTE_W,
                                     .address = page,
                                     .length = SPACE_PAGE};
    }
    struct trace_record record = {.region = TRACE_LIBRARY,
                                  .protection = PTE_R | PTE_X,
                                  .address = provided->first,
                                  .length = provided->last - provided->first + 1,
                                  .name = "[vdso]"};
    if (provided->protection & PTE_W) {
        record.region = record.length >= SMALLEST_STACK ? TRACE_STACK : TRACE_ANONYMOUS;
        record.protection = PTE_R | PTE_W;
        record.name = NULL;
    }
    return record;
}

void space_admit_page(struct space *space, uint64_t address, unsigned access)
{
    uint64_t page = page_down(address);
    const struct range *region = ranges_find(&space->regions, page, page);
    if (!region) {
        space_map(space, discover(space, page));
        region = ranges_find(&space->regions, page, page);
    }
    unsigned needed = access_permission(access);
    if (!(region->protection & needed))
        space_protect(space, page, SPACE_PAGE, region->protection | needed);
    space->checked[access][page / SPACE_PAGE % SPACE_CHECKED_PAGES] = page + SPACE_PAGE - 1;
}

void space_release(struct space *space)
{
    ranges_release(&space->regions);
    ranges_release(&space->provided);
    names_release(&space->names);
    symbols_release(&space->symbols);
}
