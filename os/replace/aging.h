/* The parts of aging, for policies that build on it. A frame's register is its key in the heap. */
#ifndef OS_REPLACE_AGING_H
#define OS_REPLACE_AGING_H

#include "os/replace/domain.h"

/* Shifts the referenced bit into the top of the register, and clears it. */
void aging_shift(struct kernel *kernel, struct frame *frame);
struct frame *aging_victim(struct kernel *kernel, struct domain *domain);

#endif
