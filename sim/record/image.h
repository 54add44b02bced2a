/* What is in memory when the program starts: itself, its interpreter, and QEMU's provisions. */
#ifndef SIM_RECORD_IMAGE_H
#define SIM_RECORD_IMAGE_H

#include "sim/record/channel.h"
#include "sim/record/space.h"

/* `process` is QEMU, waiting before the first instruction of the program at `path`. */
void image_load(struct space *space, pid_t process, const char *path,
                const struct program_start *start);

#endif
