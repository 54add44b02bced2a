#include "sim/sweep/merge.h"

#include "sim/cli/grid_output.h"

static bool is_complete(const struct grid *grid, struct error *error)
{
    size_t first = 0;
    while (first < grid->count && grid->lines[first])
        first++;
    return first == grid->count ||
           fail(error,
                "%zu of %zu cells are missing, the first being cell %zu; is a shard left out?",
                grid->count - grid_filled(grid), grid->count, first);
}

static bool merge(const struct invocation *invocation, void *options, struct error *error)
{
    struct grid grid = {0};
    struct grid_output *output = options;
    bool ok = grid_output_open(output, invocation, error) &&
              merge_files(invocation->arguments, invocation->argument_count, &grid, error);
    if (ok)
        grid_output_write(output, invocation, &grid, grid_filled(&grid) < grid.count);
    ok = outputs_close(&output->outputs, ok, error);
    if (ok) {
        bool all_succeeded = grid_conclude(&grid, error);
        ok = is_complete(&grid, error) && all_succeeded;
    }
    grid_output_close(output);
    grid_release(&grid);
    return ok;
}

static const struct flag flags[] = {GRID_FLAGS, {0}};

const struct command merge_command = {
    .name = "merge",
    .synopsis = "FILE.jsonl... [FLAG]...",
    .summary = "Join the shards of a sweep, or show its saved cells in another form",
    .examples = "mmusim merge shard-*.jsonl -o all.csv\n"
                "mmusim merge saved.jsonl --show faults.major --html faults.html\n",
    .least_arguments = 1,
    .most_arguments = SIZE_MAX,
    .shared_flags = FLAGS_JSON,
    .flags = flags,
    .options_size = sizeof(struct grid_output),
    .run = merge,
};
