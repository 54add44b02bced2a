#include "sim/report/run_pictures.h"

#include "sim/base/alloc.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_PROCESSES_DRAWN = 7 };

static const char *const column_names[SERIES_COLUMNS] = {
#define COLUMN(NAME, name, merge) name,
#include "sim/analysis/series.def"
#undef COLUMN
};

void write_series_csv(const struct series *series, const struct config *config, FILE *out)
{
    fputs("start_ns,end_ns", out);
    for (size_t column = 0; column < SERIES_COLUMNS; column++)
        fprintf(out, ",%s", column_names[column]);
    for (size_t column = SERIES_COLUMNS; column < series->column_count; column++)
        fprintf(out, ",resident.%zu", column - SERIES_COLUMNS);
    for (size_t i = 0; i < series->count; i++) {
        fprintf(out, "\n%.3f,%.3f", config_nanoseconds(config, (double)(i * series->width)),
                config_nanoseconds(config, (double)series_end_of(series, i)));
        for (size_t column = 0; column < series->column_count; column++)
            fprintf(out, ",%" PRIu64, series->columns[column][i]);
    }
    fputc('\n', out);
}

static uint64_t area_of(const struct series *series, size_t column)
{
    uint64_t area = 0;
    for (size_t i = 0; i < series->count; i++)
        area += series->columns[column][i];
    return area;
}

static bool is_among_largest(const uint64_t *areas, size_t count, size_t process)
{
    size_t ahead = 0;
    for (size_t i = 0; i < count; i++)
        ahead += areas[i] > areas[process] || (areas[i] == areas[process] && i < process);
    return ahead < MOST_PROCESSES_DRAWN;
}

/* `name` is NULL for all the smaller processes together. */
static json_t *resident_set_json(size_t process, const char *name, const uint64_t *pages,
                                 size_t count)
{
    json_t *set = json_object();
    json_put(set, "process", name ? json_count(process) : json_null());
    json_put(set, "name", name ? json_text(name) : json_null());
    json_put(set, "pages", json_counts(pages, count));
    return set;
}

static json_t *resident_sets_json(const struct series *series, const struct results *results)
{
    size_t count = results->process_count;
    uint64_t *areas = must_alloc(count + 1, sizeof *areas), others[SERIES_MAX_INTERVALS] = {0};
    for (size_t process = 0; process < count; process++)
        areas[process] = area_of(series, SERIES_COLUMNS + process);
    json_t *list = json_array();
    for (size_t process = 0; process < count; process++) {
        const uint64_t *pages = series->columns[SERIES_COLUMNS + process];
        const char *name = results->traces[results->processes[process].trace].name;
        if (is_among_largest(areas, count, process))
            json_push(list, resident_set_json(process, name, pages, series->count));
        else
            for (size_t i = 0; i < series->count; i++)
                others[i] += pages[i];
    }
    if (count > MOST_PROCESSES_DRAWN)
        json_push(list, resident_set_json(0, NULL, others, series->count));
    free(areas);
    return list;
}

static json_t *series_json(const struct series *series, const struct results *results)
{
    json_t *object = json_object();
    json_put(object, "width", json_count(series->width));
    for (size_t column = 0; column < SERIES_COLUMNS; column++)
        json_put(object, column_names[column], json_counts(series->columns[column], series->count));
    json_put(object, "resident", resident_sets_json(series, results));
    return object;
}

/* A cell is a character: '@' and the bits of its accesses, or the digit of its page_map_fault. */
static json_t *map_row_json(const struct page_map_row *row, size_t columns)
{
    char accesses[PAGE_MAP_COLUMNS + 1] = "", faults[PAGE_MAP_COLUMNS + 1] = "";
    for (size_t column = 0; column < columns; column++) {
        uint64_t count = row->accesses[column];
        accesses[column] = (char)('@' + (count ? 64 - __builtin_clzll(count) : 0));
        faults[column] = (char)('0' + row->faults[column]);
    }
    json_t *object = json_object();
    json_put(object, "process", json_count(row->process));
    json_put(object, "address", json_address(row->address));
    json_put(object, "accesses", json_text(accesses));
    json_put(object, "faults", json_text(faults));
    return object;
}

static json_t *map_json(const struct page_map *map)
{
    json_t *object = json_object(), *rows = json_array();
    for (size_t i = 0; i < map->row_count; i++)
        json_push(rows, map_row_json(&map->rows[i], map->column_count));
    json_put(object, "row_shift", json_count(map->row_shift));
    json_put(object, "column_shift", json_count(map->column_shift));
    json_put(object, "weight", json_count(map->weight));
    json_put(object, "most_processes", json_count(PAGE_MAP_PROCESSES));
    json_put(object, "rows", rows);
    return object;
}

json_t *run_page_json(const struct results *results, const struct series *series,
                      const struct page_map *map)
{
    json_t *page = results_json(results);
    json_put(page, "processes", json_count(results->process_count));
    json_put(page, "series", series_json(series, results));
    json_put(page, "map", map_json(map));
    return page;
}
