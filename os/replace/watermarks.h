/* The daemon that keeps the free list, and the modified list, between a low and a high mark. */
#ifndef OS_REPLACE_WATERMARKS_H
#define OS_REPLACE_WATERMARKS_H

#include "os/replace/domain.h"

/* These two will do as a policy's `resolve` and `demand`. The daemon takes the policy's victims. */
const char *watermarks_resolve(struct os_config *config);
void watermarks_refill(struct kernel *kernel, struct process *process);

/* Frames whose writes are under way count as free. */
bool free_is_below_low(const struct kernel *kernel);
bool free_is_below_high(const struct kernel *kernel);

/* Takes a victim, if there is one, and minds the modified list's marks. */
bool watermarks_release(struct kernel *kernel, struct frame *victim);
/* Writes the modified list down to its low mark, if it has reached the high one. */
void watermarks_write_modified(struct kernel *kernel);

#endif
