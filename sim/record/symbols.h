/* The functions of the loaded files. Only those that run enter the trace. All zeros is empty. */
#ifndef SIM_RECORD_SYMBOLS_H
#define SIM_RECORD_SYMBOLS_H

#include "sim/base/ranges.h"
#include "sim/record/executable.h"
#include "sim/record/sink.h"

struct symbols {
    struct ranges code; /* name: an index into `files`; origin: address + origin is the file's */
    struct executable *files;
    size_t file_count, file_capacity;
};

/* Takes `file` over. It is loaded `bias` above its own addresses. */
void symbols_add(struct symbols *symbols, struct executable *file, uint64_t bias);

/* Writes the function at `pc`, if there is one and it is not written yet. */
void symbols_announce(struct symbols *symbols, uint64_t pc, struct sink *sink);
void symbols_release(struct symbols *symbols);

#endif
