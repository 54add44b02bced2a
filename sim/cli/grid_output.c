#include "sim/cli/grid_output.h"

#include "sim/base/names.h"
#include "sim/cli/outputs.h"
#include "sim/report/html.h"
#include "sim/report/json.h"
#include "sim/report/text.h"
#include "sim/sweep/measures.h"
#include "sim/sweep/tables.h"

#include <stdlib.h>
#include <string.h>

static bool is_standard_output(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

bool grid_output_open(struct grid_output *output, const struct grid_request *request,
                      const struct invocation *invocation, const char *const *inputs,
                      size_t input_count, struct error *error)
{
    *output = (struct grid_output){.invocation = invocation, .title = request->title};
    if (invocation->json + is_standard_output(request->csv) + is_standard_output(request->html) > 1)
        return fail_usage(error, "only one of --json, -o and --html can have standard output");
    if (request->csv && request->html && strcmp(request->csv, request->html) == 0)
        return fail_usage(error, "%s: -o and --html need a file each", request->csv);
    return measures_choose(request->show, &output->measures, error) &&
           (!request->csv ||
            report_file_open(&output->csv, request->csv, inputs, input_count, error)) &&
           (!request->html ||
            (html_available(error) &&
             report_file_open(&output->html, request->html, inputs, input_count, error)));
}

static void write_page(const struct grid_output *output, const struct grid *grid)
{
    json_t *cells = json_array();
    for (json_t *cell = NULL; (cell = grid_next(grid, cell));) {
        json_object_del(cell, "processes"); /* most of its memory, and not in the page */
        json_object_del(cell, "costliest");
        json_push(cells, json_incref(cell));
    }
    html_write_sweep(cells, output->measures.items[0], output->title, output->invocation->words,
                     output->html.stream);
    json_decref(cells);
}

static void print_lines(const struct grid *grid)
{
    for (size_t cell = 0; cell < grid->count; cell++)
        if (grid->lines[cell])
            puts(grid->lines[cell]);
}

bool grid_output_write(struct grid_output *output, const struct grid *grid, struct error *error)
{
    if (output->invocation->json)
        print_lines(grid);
    else if (output->csv.stream != stdout && output->html.stream != stdout)
        print_grid_table(grid, &output->measures, stdout);
    if (output->csv.stream)
        print_grid_csv(grid, output->csv.stream);
    if (output->html.stream)
        write_page(output, grid);
    return (!output->csv.stream || output_commit(&output->csv, error)) &&
           (!output->html.stream || output_commit(&output->html, error));
}

void grid_output_close(struct grid_output *output)
{
    output_discard(&output->csv);
    output_discard(&output->html);
    texts_release(&output->measures);
}

static bool is_news(struct names *said, const char *text)
{
    size_t before = said->count;
    return text && names_number(said, text) == before;
}

static void print_failure(const json_t *cell)
{
    struct stamp stamp = stored_stamp_of(cell);
    char *name = stored_describe(stamp.cell, stamp.vary);
    fputs("mmusim: ", stderr);
    print_harmless(name, stderr);
    fputs(": ", stderr);
    print_harmless(stored_error(cell), stderr);
    fputc('\n', stderr);
    free(name);
}

bool grid_conclude(const struct grid *grid, struct error *error)
{
    fflush(stdout);
    struct names said = {0};
    size_t failed = 0;
    for (json_t *cell = NULL; (cell = grid_next(grid, cell));) {
        const char *warnings = json_string_value(json_find(cell, "host.sweep.warnings"));
        if (is_news(&said, warnings))
            print_harmless(warnings, stderr);
        if (is_news(&said, stored_error(cell)))
            print_failure(cell);
        failed += stored_error(cell) != NULL;
    }
    names_release(&said);
    return failed == 0 || fail(error, "%zu of %zu cells failed", failed, grid_filled(grid));
}
