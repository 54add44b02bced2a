#include "sim/record/image.h"

#include "sim/base/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Notes QEMU's anonymous memory, and returns the file that holds the first instruction, or NULL. */
static char *survey(struct space *space, pid_t process, const struct program_start *start)
{
    char *name = must_format("/proc/%d/maps", process), *line = NULL, *entered = NULL;
    FILE *maps = fopen(name, "re");
    for (size_t room = 0; maps && getline(&line, &room, maps) > 0;) {
        char *rest = NULL; /* "first-end rwxp offset device inode path" */
        struct range range = {.first = strtoull(line, &rest, 16) - start->host_offset};
        range.last = strtoull(rest + 1, &rest, 16) - start->host_offset - 1;
        range.protection = rest[2] == 'w' ? PTE_W : 0;
        const char *path = strchr(rest, '/');
        if (!path && rest[1] == 'r' && range.first <= range.last)
            ranges_set(&space->provided, &range);
        if (path && !entered && range.first <= start->pc && start->pc <= range.last)
            entered = must_have(strndup(path, strcspn(path, "\n")));
    }
    if (maps)
        fclose(maps);
    free(line);
    free(name);
    return entered;
}

/* Takes `file` over. */
static void load(struct space *space, struct executable *file, const char *path, uint64_t bias,
                 bool library)
{
    for (size_t i = 0; i < file->segment_count; i++) {
        const struct segment *segment = &file->segments[i];
        uint64_t address = segment->address + bias, first = page_down(address);
        uint64_t zeros = segment->file_size ? page_up(address + segment->file_size) : first;
        uint64_t end = page_up(address + segment->memory_size);
        enum trace_region region = segment->protection & PTE_W ? TRACE_DATA : TRACE_TEXT;
        struct trace_record part = {.region = library ? TRACE_LIBRARY : region,
                                    .protection = segment->protection,
                                    .flags = TRACE_FROM_FILE,
                                    .address = first,
                                    .length = zeros - first,
                                    .value = page_down(segment->offset),
                                    .name = path};
        space_map(space, part);
        space_map(space, (struct trace_record){.region = part.region,
                                               .protection = part.protection,
                                               .address = zeros,
                                               .length = end > zeros ? end - zeros : 0});
    }
    symbols_add(&space->symbols, file, bias);
}

void image_load(struct space *space, pid_t process, const char *path,
                const struct program_start *start)
{
    char *entered = survey(space, process, start);
    struct executable program, interpreter;
    if (executable_read(&program, path)) {
        if (program.interpreter && entered && executable_read(&interpreter, entered))
            load(space, &interpreter, entered, start->pc - interpreter.entry, true);
        const struct segment *code = executable_code(&program);
        load(space, &program, path, code ? start->code - code->address : 0, false);
    }
    free(entered);
}
