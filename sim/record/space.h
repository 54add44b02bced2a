/* The recorded program's address space. Each change to it is written to the trace. */
#ifndef SIM_RECORD_SPACE_H
#define SIM_RECORD_SPACE_H

#include "sim/base/names.h"
#include "sim/record/symbols.h"

enum { SPACE_PAGE = 4096, SPACE_CHECKED_PAGES = 1024 };

/* Start with only `sink` set. In `regions`, a kind is a trace_region and a name is in `names`. */
struct space {
    struct sink *sink;
    struct ranges regions;
    struct ranges provided; /* memory that was there at the start, and may turn out to be ours */
    struct names names;
    struct symbols symbols;
    uint64_t heap_end;
    uint64_t guessed_pages;
    uint64_t checked[ACCESS_KINDS][SPACE_CHECKED_PAGES]; /* the last byte of pages that allow it */
};

static inline uint64_t page_down(uint64_t address)
{
    return address & ~(uint64_t)(SPACE_PAGE - 1);
}

static inline uint64_t page_up(uint64_t address)
{
    return page_down(address + SPACE_PAGE - 1);
}

/* Addresses and lengths are whole pages. An empty range changes nothing. */
void space_map(struct space *space, struct trace_record record);
void space_unmap(struct space *space, uint64_t address, uint64_t length);
void space_protect(struct space *space, uint64_t address, uint64_t length, unsigned protection);

/* The record that would map the region at `address` from there to its end; length 0 if none. */
struct trace_record space_region(const struct space *space, uint64_t address);

void space_admit_page(struct space *space, uint64_t address, unsigned access);

/*
 * An access that succeeded was allowed. Where no system call has told us so, as for the stack and
 * the signal trampoline, this maps what it needs.
 */
static inline void space_admit(struct space *space, uint64_t first, uint64_t last, unsigned access)
{
    uint64_t checked = space->checked[access][first / SPACE_PAGE % SPACE_CHECKED_PAGES];
    if (checked == (first | (SPACE_PAGE - 1)) && last <= checked)
        return;
    space_admit_page(space, first, access);
    if (page_down(last) != page_down(first))
        space_admit_page(space, last, access);
}

void space_release(struct space *space);

#endif
