/* A failure on its way to the user: what to say, and the exit status that goes with it. */
#ifndef SIM_BASE_ERROR_H
#define SIM_BASE_ERROR_H

#include <stdbool.h>

enum status {
    STATUS_OK = 0,
    STATUS_FAILED = 1, /* a trace is bad, the run cannot go on, or a check failed */
    STATUS_USAGE = 2,  /* the command line or the configuration is wrong */
};

struct error {
    enum status status;
    char text[1024]; /* "place: cause; what to do", with no newline at the end */
};

/* These return false, so that a caller can `return fail(...)`. */
bool fail(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool fail_usage(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts "place: " in front of an error that is already set. */
bool fail_at(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
