/* The files that a command writes beside its report. They open before the work starts. */
#ifndef SIM_CLI_OUTPUTS_H
#define SIM_CLI_OUTPUTS_H

#include "sim/base/output.h"
#include "sim/cli/command.h"

enum output_kind { OUTPUT_CSV, OUTPUT_HTML, OUTPUT_PERFETTO, OUTPUT_KINDS };

/* Flags fill `paths`. A file's stream is NULL unless it was asked for. */
struct outputs {
    const char *paths[OUTPUT_KINDS];
    struct output files[OUTPUT_KINDS];
};

/* Rows of a command's flags; `at` is the offset of the outputs in its options. */
#define OUTPUT_FLAG(name, letter, value, help, at, kind)                                           \
    {                                                                                              \
        name, letter, value, help, FLAG_TEXT, (at) + offsetof(struct outputs, paths[kind]), NULL   \
    }
#define CSV_FLAG(at, help) OUTPUT_FLAG("output", 'o', "FILE.csv", help, at, OUTPUT_CSV)
#define HTML_FLAG(at)                                                                              \
    OUTPUT_FLAG("html", 0, "FILE", "Draw the result, as a page that works offline", at, OUTPUT_HTML)

bool outputs_open(struct outputs *outputs, const struct invocation *invocation,
                  struct error *error);

/* One of them is "-", and so takes the place of the report. */
bool outputs_take_stdout(const struct outputs *outputs);

/* Keeps the files if `ok`, else discards them. Returns whether all went well. */
bool outputs_close(struct outputs *outputs, bool ok, struct error *error);

#endif
