#include "sim/report/summary.h"

#include "sim/report/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    BAR_WIDTH = 40,
    MOST_TRACES = 3,
    MOST_FAULT_COUNTS = 6,
    MOST_COSTLY = 3,
    MOST_FUNCTIONS = 5,
    MOST_PROCESSES = 8
};

/* Each section's first line has its title here, and the others are indented as far. */
#define TITLE "%-11s"

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

static struct short_text format_time(const struct config *config, uint64_t cycles)
{
    return format_nanoseconds(config_nanoseconds(config, (double)cycles));
}

static void print_heading(const struct results *results, FILE *out)
{
    const struct config *config = results->config;
    const struct counters *total = &results->total.counters;
    for (size_t i = 0; i < results->trace_count && i < MOST_TRACES; i++) {
        fputs(i ? ", " : "", out);
        print_harmless(base_name(results->traces[i].name), out);
    }
    if (results->trace_count > MOST_TRACES)
        fprintf(out, " and %zu more", results->trace_count - MOST_TRACES);
    uint64_t accesses = counters_accesses(total);
    fprintf(out, ": %s instruction%s, %s access%s%s", format_count(total->instructions).text,
            plural(total->instructions), format_count(accesses).text, accesses == 1 ? "" : "es",
            results->verified ? ", verified" : "");
    print_marks(results->partial, results->truncated, out);
    fprintf(out, "\n%s, %s frames of %s, %s fetch, %s replacement%s\n\n",
            format_setting(config, "cpu.freq").text, format_count(config->os.machine.frames).text,
            format_rounded_size(config->hardware.mmu.page_size).text,
            format_setting(config, "os.fetch").text, format_setting(config, "os.replace").text,
            results->ideal ? " (ideal: it sees every reference)" : "");
}

static void print_cycles(const struct results *results, FILE *out)
{
    static const char *const names[PART_COUNT] = {"execute", "memory",   "tlb",
                                                  "walk",    "firmware", "idle"};
    const struct counters *counters = &results->total.counters;
    uint64_t total = counters_cycles(counters);
    fprintf(out, TITLE "%17s  = %s, CPU utilisation %.1f%%\n", "Cycles", format_count(total).text,
            format_time(results->config, total).text,
            100 * access_times(results->config, counters).utilisation);
    for (unsigned part = 0; part < PART_COUNT; part++) {
        double share = ratio(counters->cycles[part], total);
        int length = (int)(share * BAR_WIDTH + 0.5);
        fprintf(out, "  %-9s%17s %6.1f%%%s%.*s\n", names[part],
                format_count(counters->cycles[part]).text, 100 * share, length ? "  " : "", length,
                "########################################");
    }
}

static void print_translation(const struct counters *counters, FILE *out)
{
    static const char *const names[TLB_COUNT] = {"TLB l1i", "TLB l1d", "TLB l2"};
    for (unsigned id = 0; id < TLB_COUNT; id++)
        if (counters->tlb[id].lookups)
            fprintf(out, TITLE "%s misses in %s lookups (%.3g%%)\n", names[id],
                    format_count(counters->tlb[id].misses).text,
                    format_count(counters->tlb[id].lookups).text,
                    100 * ratio(counters->tlb[id].misses, counters->tlb[id].lookups));
    if (counters->refills)
        fprintf(out, TITLE "%s by the firmware\n", "Refills", format_count(counters->refills).text);
    if (counters->walks)
        fprintf(out, TITLE "%s, with %s PTE reads and %s writes\n", "Walks",
                format_count(counters->walks).text, format_count(counters->pte_reads).text,
                format_count(counters->pte_writes).text);
}

static void print_fault_kinds(const struct counters *counters, FILE *out)
{
    const char *separator = "; ";
    for (unsigned kind = 0; kind < OS_FAULT_KINDS; kind++) {
        if (counters->faults[kind] == 0)
            continue;
        fprintf(out, "%s%s %s", separator, format_count(counters->faults[kind]).text,
                fault_name(kind));
        separator = ", ";
    }
    fputc('\n', out);
}

/* The commonest counts, and the highest. */
static void print_fault_histogram(const struct tally *tally, FILE *out)
{
    size_t count = tally->faults_per_instruction.count;
    if (count == 0)
        return;
    uint64_t *faults = tally_fault_counts(tally);
    fprintf(out, TITLE "instructions that faulted", "");
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < MOST_FAULT_COUNTS || i + 1 == count)
            fprintf(out, "%s %" PRIu64 "x: %s", i ? "," : "", faults[i],
                    format_count(*map_find(&tally->faults_per_instruction, faults[i])).text);
        else if (i + 1 == MOST_FAULT_COUNTS)
            fputs(", ...", out);
    }
    fputc('\n', out);
    free(faults);
}

static void print_paging(const struct tally *tally, FILE *out)
{
    const struct counters *counters = &tally->counters;
    fprintf(out, TITLE "%s: %s major, %s minor", "Faults",
            format_count(counters_faults(counters)).text, format_count(counters->major_faults).text,
            format_count(counters->minor_faults).text);
    print_fault_kinds(counters, out);
    print_fault_histogram(tally, out);
    fprintf(out, TITLE "%s in, %s out, %s scanned", "Pages",
            format_count(counters->os.page_ins).text, format_count(counters->os.page_outs).text,
            format_count(counters->os.scanned).text);
    if (counters->os.prefetched)
        fprintf(out, "; %s prefetched, of which %s used and %s wasted",
                format_count(counters->os.prefetched).text,
                format_count(counters->os.prefetch_used).text,
                format_count(counters->os.prefetch_wasted).text);
    fputc('\n', out);
}

static void print_thrashing(const struct counters *counters, FILE *out)
{
    if (is_thrashing(counters))
        fprintf(out,
                TITLE
                "%.0f%% of the time, all waited for frames or for pages that had been evicted\n",
                "Thrashing", 100 * ratio(counters->thrash_cycles, counters_cycles(counters)));
}

static void print_access_times(const struct results *results, FILE *out)
{
    struct access_times times = access_times(results->config, &results->total.counters);
    fprintf(out, "\n" TITLE "%-10s (1-p)*pat + p*pft = %s with p %.3g, pat %s, pft %s\n", "eat",
            format_nanoseconds(times.eat).text, format_nanoseconds(times.formula).text, times.p,
            format_nanoseconds(times.pat).text, format_nanoseconds(times.pft).text);
    fprintf(out, TITLE "%-10s a visit to a page has %.1f accesses, and its first takes %s\n", "mat",
            format_nanoseconds(times.mat).text, times.visit_length,
            format_nanoseconds(times.visit_first_access).text);
}

static void print_hotspot(const struct results *results, const struct hotspot *spot,
                          const char *title, const char *what, const char *name, FILE *out)
{
    fprintf(out, TITLE "%-10s ", title, format_time(results->config, spot->cycles).text);
    if (results->process_count > 1)
        fprintf(out, "process %u, ", spot->process);
    fprintf(out, "%s%s%s%s", format_address(spot->address).text, *what ? " " : "", what,
            *name ? " in " : "");
    print_harmless(name, out);
    fprintf(out, ": %s fault%s, %s walk%s\n", format_count(spot->faults).text, plural(spot->faults),
            format_count(spot->walks).text, plural(spot->walks));
}

static void print_costliest(const struct results *results, FILE *out)
{
    if (results->instruction_count || results->region_count)
        fputc('\n', out);
    for (size_t i = 0; i < results->instruction_count && i < MOST_COSTLY; i++) {
        const struct hotspot *spot = &results->instructions[i];
        print_hotspot(results, spot, i ? "" : "Worst code",
                      code_label(spot->isa, spot->address, spot->code, spot->code_size).text,
                      symbol_label(spot->symbol).text, out);
    }
    for (size_t i = 0; i < results->region_count && i < MOST_COSTLY; i++) {
        const struct hotspot *spot = &results->regions[i];
        print_hotspot(results, spot, i ? "" : "Regions", region_name(spot->region),
                      base_name(spot->symbol.name), out);
    }
}

static void print_functions(const struct results *results, FILE *out)
{
    const struct counters *counters = &results->total.counters;
    uint64_t cycles = 0, all = counters->cycles[PART_FIRMWARE];
    for (size_t i = 0; i < results->function_count; i++)
        cycles += results->functions[i].cycles;
    fprintf(out, "\n" TITLE "%s RV64 instructions take %.1f%% of its cycles, hardware the rest\n",
            "Firmware", format_count(counters->firmware_instructions).text,
            100 * ratio(cycles, all));
    for (size_t i = 0; i < results->function_count && i < MOST_FUNCTIONS; i++) {
        const struct function_cost *function = &results->functions[i];
        fprintf(out, TITLE "%17s %6.1f%%  %s\n", "", format_count(function->cycles).text,
                100 * ratio(function->cycles, all), function->name);
    }
}

static void print_processes(const struct results *results, FILE *out)
{
    const char *row = "%-7s %16s %12s %12s %11s  ";
    fputc('\n', out);
    fprintf(out, row, "Process", "instructions", "major faults", "minor faults", "eat");
    fputs("trace\n", out);
    for (size_t i = 0; i < results->process_count && i < MOST_PROCESSES; i++) {
        const struct process_results *process = &results->processes[i];
        const struct counters *counters = &process->tally.counters;
        fprintf(out, row, format_count(i).text, format_count(counters->instructions).text,
                format_count(counters->major_faults).text,
                format_count(counters->minor_faults).text,
                format_nanoseconds(access_times(results->config, counters).eat).text);
        print_harmless(base_name(results->traces[process->trace].name), out);
        if (process->parent != OS_NONE)
            fprintf(out, ", forked by %" PRIu64, process->parent);
        fputc('\n', out);
    }
    if (results->process_count > MOST_PROCESSES)
        fprintf(out, "and %zu more, which --json lists\n", results->process_count - MOST_PROCESSES);
}

void print_summary(const struct results *results, FILE *out)
{
    print_heading(results, out);
    print_cycles(results, out);
    fputc('\n', out);
    print_translation(&results->total.counters, out);
    print_paging(&results->total, out);
    print_thrashing(&results->total.counters, out);
    print_access_times(results, out);
    print_costliest(results, out);
    if (results->function_count)
        print_functions(results, out);
    if (results->process_count > 1)
        print_processes(results, out);
}
