/* Files that appear whole or not at all, and never in the place of an input. */
#ifndef SIM_BASE_OUTPUT_H
#define SIM_BASE_OUTPUT_H

#include "sim/base/error.h"

#include <stddef.h>
#include <stdio.h>

struct output {
    FILE *stream;
    char *path;
    char *temporary; /* the file's name so far, where it cannot be nameless */
    bool direct;     /* standard output, a device or a pipe: written as it goes */
};

/* "-" is standard output, and among `inputs` standard input. */
bool output_open(struct output *output, const char *path, const char *const *inputs,
                 size_t input_count, struct error *error);

/* Reports any write error since the opening. Either call closes; discarding twice is harmless. */
bool output_commit(struct output *output, struct error *error);
void output_discard(struct output *output);

/* Call it straight after printing, while errno holds: it keeps the cause of the first failure. */
bool flush_stdout(struct error *error);

/* A nameless file in $TMPDIR, open for reading and writing; -1 on failure. */
int scratch_open(struct error *error);

#endif
