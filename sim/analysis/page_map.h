/*
 * Accesses and faults by page and by instructions retired. Rows and columns each merge in pairs
 * whenever they run out, so memory is bounded. Watching accesses turns the shortcuts off, so in a
 * long run they are sampled; every fault is seen.
 */
#ifndef SIM_ANALYSIS_PAGE_MAP_H
#define SIM_ANALYSIS_PAGE_MAP_H

#include "sim/machine/machine.h"

enum { PAGE_MAP_ROWS = 256, PAGE_MAP_COLUMNS = 384, PAGE_MAP_PROCESSES = 16 };
enum page_map_fault { PAGE_MAP_NO_FAULT, PAGE_MAP_MINOR, PAGE_MAP_MAJOR };

/* An aligned range of addresses that was touched. */
struct page_map_row {
    uint32_t process;
    uint64_t address;
    uint64_t accesses[PAGE_MAP_COLUMNS];
    uint8_t faults[PAGE_MAP_COLUMNS]; /* the gravest page_map_fault */
};

struct page_map {
    struct machine *machine;
    uint64_t first_instruction;
    unsigned row_shift, column_shift; /* log2 of a row's bytes, and of a column's instructions */
    struct page_map_row *rows;        /* once it is finished, by process and address */
    size_t row_count, column_count;
    uint64_t weight; /* one in so many instructions is watched */
    struct map places;
    struct page_map_row *latest[2]; /* of the last data access and fetch; may be NULL */
};

/* It leaves out the processes past the first PAGE_MAP_PROCESSES. */
void page_map_start(struct page_map *map, struct machine *machine);

/* Call it with the map before each run of the machine. Returns how many instructions may run. */
uint64_t page_map_pace(void *context);

void page_map_finish(struct page_map *map);
void page_map_release(struct page_map *map);

#endif
