/* The page-fault handler. */
#ifndef OS_FAULT_FAULT_H
#define OS_FAULT_FAULT_H

#include "os/process.h"

void fault_handle(struct kernel *kernel, struct process *process, const struct os_trap *trap);

#endif
