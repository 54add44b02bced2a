#include "sim/base/units.h"
#include "sim/cli/simulate.h"
#include "sim/engine/synthesis.h"
#include "sim/report/json.h"

#include <unistd.h>

static const char *part_name(unsigned part)
{
    return part == COST_WALK_CACHES ? "walker.cache" : tlb_name(part);
}

static uint64_t storage_bits(const struct cost *cost)
{
    uint64_t bits = cost->flip_flops;
    for (unsigned part = 0; part < COST_PARTS; part++)
        bits += cost->array_bits[part];
    return bits;
}

static uint64_t cells(const struct cost *cost)
{
    return cost->gates + cost->flip_flops + cost->arrays;
}

static json_t *cost_json(const struct cost *cost, const struct config *config)
{
    json_t *json = json_object();
    json_put(json, "schema", json_count(RESULTS_SCHEMA));
    json_put(json, "config", config_json(config));
    json_put(json, "cells.total", json_count(cells(cost)));
    json_put(json, "cells.gates", json_count(cost->gates));
    json_put(json, "cells.flip_flops", json_count(cost->flip_flops));
    json_put(json, "cells.arrays", json_count(cost->arrays));
    json_put(json, "storage_bits.total", json_count(storage_bits(cost)));
    for (unsigned part = 0; part < COST_PARTS; part++)
        json_put(json_find(json, "storage_bits"), part_name(part),
                 json_count(cost->array_bits[part]));
    json_put(json, "storage_bits.flip_flops", json_count(cost->flip_flops));
    return json;
}

static void print_row(const char *name, uint64_t count)
{
    printf("%-16s %10s\n", name, format_count(count).text);
}

static void print_cost(const struct cost *cost, const struct mmu_config *mmu)
{
    print_row("Cells", cells(cost));
    print_row("  gates", cost->gates);
    print_row("  flip-flops", cost->flip_flops);
    print_row("  arrays", cost->arrays);
    print_row("Storage bits", storage_bits(cost));
    for (unsigned part = 0; part < COST_PARTS; part++) {
        if (cost->array_bits[part] == 0)
            continue;
        printf("  %-14s %10s", part_name(part), format_count(cost->array_bits[part]).text);
        if (part < TLB_COUNT)
            printf("   %.1f an entry", ratio(cost->array_bits[part], mmu->tlb[part].entries));
        putchar('\n');
    }
    print_row("  flip-flops", cost->flip_flops);
}

static bool synth(const struct invocation *invocation, void *options, struct error *error)
{
    (void)options;
    struct config config;
    struct cost cost;
    if (!settings_resolve(&invocation->settings, &config, error))
        return false;
    catch_interruption(); /* so that the temporary files are removed */
    if (isatty(STDERR_FILENO))
        fputs("mmusim: Yosys is at work; many ways take it a minute or more\n", stderr);
    if (!synthesize(&config.hardware.mmu, (unsigned)config.os.machine.asid_bits, &cost, error))
        return false;
    if (invocation->json)
        json_print(cost_json(&cost, &config), JSON_PRETTY, stdout);
    else
        print_cost(&cost, &config.hardware.mmu);
    return true;
}

const struct command synth_command = {
    .name = "synth",
    .synopsis = "[FLAG]...",
    .summary = "Synthesize the MMU with Yosys, and print its cells and storage bits",
    .examples = "mmusim synth -p cva6\n"
                "mmusim synth -p cva6 -s tlb.l2.entries=512 --json\n",
    .shared_flags = FLAGS_SETTINGS | FLAGS_JSON,
    .run = synth,
};
