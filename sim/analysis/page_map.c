#include "sim/analysis/page_map.h"

#include "sim/base/alloc.h"

#include <stdlib.h>

/* Of a column's instructions at most 2^WATCHED_SHIFT are watched, in bursts. */
enum { WATCHED_SHIFT = 14, BURST = 64 };

static uint64_t row_start(const struct page_map *map, uint64_t address)
{
    return address >> map->row_shift << map->row_shift;
}

/* A page has at least 16 bytes, so the process fits in the address's low bits. */
static uint64_t key_of(const struct page_map *map, uint32_t process, uint64_t address)
{
    return row_start(map, address) | process;
}

static void add_cell(struct page_map_row *to, size_t column, uint64_t accesses, uint8_t fault)
{
    to->accesses[column] += accesses;
    if (to->faults[column] < fault)
        to->faults[column] = fault;
}

static void merge_columns(struct page_map *map)
{
    for (struct page_map_row *row = map->rows; row < map->rows + map->row_count; row++) {
        struct page_map_row merged = {.process = row->process, .address = row->address};
        for (size_t column = 0; column < PAGE_MAP_COLUMNS; column++)
            add_cell(&merged, column / 2, row->accesses[column], row->faults[column]);
        *row = merged;
    }
    map->column_shift++;
}

/* NULL if it is new and there is no room. */
static struct page_map_row *row_at(struct page_map *map, uint32_t process, uint64_t address)
{
    const uint64_t *place = map_find(&map->places, key_of(map, process, address));
    if (place)
        return &map->rows[*place];
    if (map->row_count == PAGE_MAP_ROWS)
        return NULL;
    *map_at(&map->places, key_of(map, process, address)) = map->row_count;
    struct page_map_row *row = &map->rows[map->row_count++];
    row->process = process;
    row->address = row_start(map, address);
    return row;
}

static void merge_rows(struct page_map *map)
{
    struct page_map_row *old = map->rows, *end = old + map->row_count;
    map->rows = must_alloc(PAGE_MAP_ROWS, sizeof *map->rows);
    map->row_count = 0;
    map->row_shift++;
    map->latest[0] = map->latest[1] = NULL;
    map_release(&map->places);
    for (const struct page_map_row *row = old; row < end; row++) {
        struct page_map_row *merged = row_at(map, row->process, row->address);
        for (size_t column = 0; column < PAGE_MAP_COLUMNS; column++)
            add_cell(merged, column, row->accesses[column], row->faults[column]);
    }
    free(old);
}

static struct page_map_row *find_row(struct page_map *map, uint32_t process, uint64_t address,
                                     bool is_fetch)
{
    struct page_map_row *row = map->latest[is_fetch];
    if (row && row->address == row_start(map, address) && row->process == process)
        return row;
    while (!(row = row_at(map, process, address)))
        merge_rows(map);
    return map->latest[is_fetch] = row;
}

static size_t current_column(struct page_map *map)
{
    uint64_t retired = machine_retired(map->machine) - map->first_instruction;
    while (retired >> map->column_shift >= PAGE_MAP_COLUMNS)
        merge_columns(map);
    return retired >> map->column_shift;
}

static bool see(void *context, const struct event *event, struct error *error)
{
    (void)error;
    struct page_map *map = context;
    size_t column = current_column(map);
    if (event->process >= PAGE_MAP_PROCESSES)
        return true;
    if (event->kind == EVENT_MEMORY)
        find_row(map, event->process, event->access.address, event->access.kind == ACCESS_FETCH)
            ->accesses[column] += map->weight;
    else
        add_cell(find_row(map, event->process, event->fault.address, false), column, 0,
                 event->fault.major ? PAGE_MAP_MAJOR : PAGE_MAP_MINOR);
    return true;
}

void page_map_start(struct page_map *map, struct machine *machine)
{
    *map = (struct page_map){.machine = machine,
                             .first_instruction = machine_retired(machine),
                             .row_shift = config_page_shift(machine_results(machine)->config),
                             .rows = must_alloc(PAGE_MAP_ROWS, sizeof *map->rows)};
}

/* Each period has one burst, at a scrambled place, so that no loop keeps step with them. */
uint64_t page_map_pace(void *context)
{
    struct page_map *map = context;
    current_column(map);
    map->weight =
        map->column_shift > WATCHED_SHIFT ? 1ULL << (map->column_shift - WATCHED_SHIFT) : 1;
    uint64_t retired = machine_retired(map->machine) - map->first_instruction;
    uint64_t period = BURST * map->weight, place = retired % period;
    uint64_t burst = (retired / period * 0x9e3779b97f4a7c15 >> 32) % map->weight * BURST;
    bool in_burst = place >= burst && place < burst + BURST;
    unsigned events = EVENT_BIT(EVENT_FAULT) | (in_burst ? EVENT_BIT(EVENT_MEMORY) : 0);
    machine_unwatch(map->machine, map);
    machine_watch(map->machine, (struct observer){events, see, map});
    return (in_burst ? burst + BURST : place < burst ? burst : period) - place;
}

static int by_process_and_address(const void *first, const void *second)
{
    const struct page_map_row *a = first, *b = second;
    if (a->process != b->process)
        return a->process < b->process ? -1 : 1;
    return (a->address > b->address) - (a->address < b->address);
}

void page_map_finish(struct page_map *map)
{
    machine_unwatch(map->machine, map);
    uint64_t retired = machine_retired(map->machine) - map->first_instruction;
    map->column_count = retired ? ((retired - 1) >> map->column_shift) + 1 : 0;
    qsort(map->rows, map->row_count, sizeof *map->rows, by_process_and_address);
}

void page_map_release(struct page_map *map)
{
    free(map->rows);
    map_release(&map->places);
}
