/* The tools that can run a program for the recorder. */
#ifndef SIM_RECORD_TRACER_H
#define SIM_RECORD_TRACER_H

#include "sim/record/child.h"
#include "sim/record/executable.h"
#include "sim/record/record.h"
#include "sim/record/sink.h"

struct recording {
    const struct record_request *request;
    char *path; /* of the program; absolute */
    struct executable program;
    sigset_t signal_mask; /* for the program */
    struct sink sink;
    int wait_status;
};

enum tracer_outcome {
    TRACER_DONE,
    TRACER_FAILED,
    TRACER_UNUSABLE, /* the program has not run, so another tool may try */
};

/* Each returns when the program has ended, and sets `error` unless it is done. */
enum tracer_outcome trace_with_qemu(struct recording *recording, struct error *error);
enum tracer_outcome trace_with_lackey(struct recording *recording, struct error *error);

void recording_note(const struct recording *recording, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Says that the sink is done although the program is not. */
void recording_note_stop(const struct recording *recording);

#endif
