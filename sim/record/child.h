/* The process that runs the program. While it lives, signals that would end us go to it instead. */
#ifndef SIM_RECORD_CHILD_H
#define SIM_RECORD_CHILD_H

#include "sim/base/error.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

struct child {
    /* Set by the caller, or left NULL: called on another thread when the child has ended. */
    void (*on_end)(void *context);
    void *context;

    pid_t pid;
    atomic_bool ended;
    int wait_status;
    pthread_t watcher;
};

/*
 * Blocks those signals, and leaves the former mask in `former`. Call it before any thread starts,
 * and keep them blocked until the trace is safe.
 */
void child_block_signals(sigset_t *former);
void child_restore_signals(const sigset_t *former);

/*
 * Runs the words of `tool` and then `arguments`, with the signal mask `mask`. The child inherits
 * the descriptors in `files`, a list that ends with -1.
 */
bool child_start(struct child *child, const char *const *tool, char *const *arguments,
                 const int *files, const sigset_t *mask, struct error *error);

/* Returns the status, as waitpid gives it. */
int child_wait(struct child *child);

#endif
