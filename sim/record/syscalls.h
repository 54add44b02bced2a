/* The system calls that change an address space, on each ISA. */
#ifndef SIM_RECORD_SYSCALLS_H
#define SIM_RECORD_SYSCALLS_H

#include "sim/record/channel.h"
#include "sim/record/space.h"

void syscalls_watch(enum trace_isa isa, bool watched[CHANNEL_SYSCALLS]);

/* `process` waits just after the call, so the file that it mapped is still open. */
void syscall_apply(struct space *space, enum trace_isa isa, pid_t process, struct syscall call);

bool syscall_is_exec(enum trace_isa isa, uint64_t number);

#endif
