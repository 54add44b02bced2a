#include "sim/analysis/series.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

static uint64_t sum(uint64_t a, uint64_t b)
{
    return a + b;
}

static uint64_t later(uint64_t a, uint64_t b)
{
    (void)a;
    return b;
}

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t most(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static uint64_t merge(size_t column, uint64_t first, uint64_t second)
{
    static uint64_t (*const merges[])(uint64_t, uint64_t) = {
#define COLUMN(NAME, name, merge) merge,
#include "sim/analysis/series.def"
#undef COLUMN
    };
    return (column < SERIES_COLUMNS ? merges[column] : later)(first, second);
}

/* Into the last interval. */
static void note(struct series *series, size_t column, uint64_t value)
{
    uint64_t *cell = &series->columns[column][series->count - 1];
    *cell = merge(column, *cell, value);
}

static void note_gauges(struct series *series)
{
    const struct os_gauges *gauges = &machine_mailbox(series->machine)->gauges;
    note(series, SERIES_FREE, gauges->free);
    note(series, SERIES_LEAST_FREE, gauges->free);
    note(series, SERIES_SCAN_RATE, gauges->scan_rate);
}

static void add_columns(struct series *series, size_t count)
{
    series->columns =
        must_reserve(series->columns, &series->column_capacity, count, sizeof *series->columns);
    for (; series->column_count < count; series->column_count++)
        memset(series->columns[series->column_count], 0, sizeof *series->columns);
}

static struct os_counters paging_so_far(const struct machine *machine)
{
    struct os_counters total = {0};
    for (size_t i = 0; i < machine_process_count(machine); i++) {
        const struct os_counters *own = &machine_mailbox(machine)->processes[i].counters;
        total.page_ins += own->page_ins;
        total.page_outs += own->page_outs;
        total.scanned += own->scanned;
    }
    return total;
}

static void open_interval(struct series *series)
{
    for (size_t column = 0; column < series->column_count; column++)
        series->columns[column][series->count] = column == SERIES_LEAST_FREE ? UINT64_MAX : 0;
    series->count++;
    note_gauges(series);
}

static void close_interval(struct series *series)
{
    struct os_counters total = paging_so_far(series->machine);
    note(series, SERIES_PAGE_INS, total.page_ins - series->counted.page_ins);
    note(series, SERIES_PAGE_OUTS, total.page_outs - series->counted.page_outs);
    note(series, SERIES_SCANNED, total.scanned - series->counted.scanned);
    series->counted = total;
    size_t processes = machine_process_count(series->machine);
    add_columns(series, SERIES_COLUMNS + processes);
    for (size_t i = 0; i < processes; i++)
        note(series, SERIES_COLUMNS + i, machine_mailbox(series->machine)->processes[i].resident);
}

static void halve(struct series *series)
{
    series->count /= 2;
    series->width *= 2;
    for (size_t column = 0; column < series->column_count; column++) {
        uint64_t *cells = series->columns[column];
        for (size_t i = 0; i < series->count; i++)
            cells[i] = merge(column, cells[2 * i], cells[2 * i + 1]);
    }
}

/* Memory changes only in the firmware, so it has stood as it is since the last trap. */
static void advance_to(struct series *series, uint64_t elapsed)
{
    while (elapsed >= series->count * series->width) {
        close_interval(series);
        if (series->count == SERIES_MAX_INTERVALS)
            halve(series);
        open_interval(series);
    }
}

/* A fault counts at its trap, which may lie intervals back by the time that it is served. */
static bool see(void *context, const struct event *event, struct error *error)
{
    (void)error;
    struct series *series = context;
    uint64_t elapsed = event->time - series->start;
    if (event->kind == EVENT_TRAP)
        advance_to(series, elapsed);
    else if (event->kind == EVENT_RETURN)
        note_gauges(series);
    else
        series->columns[event->fault.major ? SERIES_MAJOR_FAULTS : SERIES_MINOR_FAULTS]
                       [elapsed / series->width]++;
    return true;
}

void series_start(struct series *series, struct machine *machine)
{
    *series = (struct series){.machine = machine,
                              .start = machine_counted_from(machine),
                              .width = 1,
                              .counted = paging_so_far(machine)};
    add_columns(series, SERIES_COLUMNS);
    open_interval(series);
    unsigned events = EVENT_BIT(EVENT_TRAP) | EVENT_BIT(EVENT_RETURN) | EVENT_BIT(EVENT_FAULT);
    machine_watch(machine, (struct observer){events, see, series});
}

void series_finish(struct series *series)
{
    machine_unwatch(series->machine, series);
    series->length = counters_cycles(&machine_results(series->machine)->total.counters);
    advance_to(series, series->length ? series->length - 1 : 0);
    close_interval(series);
}

void series_release(struct series *series)
{
    free(series->columns);
}
