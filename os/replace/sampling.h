/* The timer of the policies that look at their pages every os.sample_interval. */
#ifndef OS_REPLACE_SAMPLING_H
#define OS_REPLACE_SAMPLING_H

#include "os/replace/domain.h"

const char *sampling_resolve(struct os_config *config);

/* The timer rests once nothing has run for `ticks`, when the policy's state stops changing. */
uint64_t sampling_period(const struct kernel *kernel, uint64_t ticks);

/* One run of the daemon, which visits every resident frame. They must all be on list 0. */
void sample_all(struct kernel *kernel, void (*visit)(struct kernel *kernel, struct frame *frame));

#endif
