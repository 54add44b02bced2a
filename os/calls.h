/* The address-space calls, which os.h describes. */
#ifndef OS_CALLS_H
#define OS_CALLS_H

#include "os/process.h"

/* `process` is the running one, and may be NULL for a spawn. */
void call_handle(struct kernel *kernel, struct process *process, const struct os_call *call);

#endif
