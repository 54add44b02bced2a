#include "sim/record/symbols.h"

#include "sim/base/alloc.h"

#include <stdlib.h>

void symbols_add(struct symbols *symbols, struct executable *file, uint64_t bias)
{
    for (size_t i = 0; i < file->segment_count; i++) {
        const struct segment *segment = &file->segments[i];
        struct range code = {.first = segment->address + bias,
                             .last = segment->address + bias + segment->memory_size - 1,
                             .origin = -bias,
                             .name = symbols->file_count};
        if (segment->protection & PTE_X && code.first <= code.last)
            ranges_set(&symbols->code, &code);
    }
    symbols->files = must_reserve(symbols->files, &symbols->file_capacity, symbols->file_count + 1,
                                  sizeof *file);
    symbols->files[symbols->file_count++] = *file;
    *file = (struct executable){0};
}

static int locate(const void *key, const void *element)
{
    uint64_t address = *(const uint64_t *)key;
    const struct function *function = element;
    return address < function->address ? -1 : address - function->address >= function->size;
}

void symbols_announce(struct symbols *symbols, uint64_t pc, struct sink *sink)
{
    const struct range *code = ranges_find(&symbols->code, pc, pc);
    const struct executable *file = code ? &symbols->files[code->name] : NULL;
    if (!file || !file->functions)
        return;
    struct function *function = bsearch(&(uint64_t){pc + code->origin}, file->functions,
                                        file->function_count, sizeof *function, locate);
    if (!function || !function->name)
        return;
    sink_record(sink, &(struct trace_record){.kind = TRACE_SYMBOL,
                                             .address = function->address - code->origin,
                                             .length = function->size,
                                             .name = function->name});
    free(function->name);
    function->name = NULL;
}

void symbols_release(struct symbols *symbols)
{
    for (size_t i = 0; i < symbols->file_count; i++)
        executable_release(&symbols->files[i]);
    free(symbols->files);
    ranges_release(&symbols->code);
}
