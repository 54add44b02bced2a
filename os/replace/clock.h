/* The clock's parts, for policies that build on it. The circle is list 0, the hand its head. */
#ifndef OS_REPLACE_CLOCK_H
#define OS_REPLACE_CLOCK_H

#include "os/replace/domain.h"

/* Turns the hand at most `rounds` times, until `leaves` says so of an evictable page. */
struct frame *clock_turn(struct kernel *kernel, struct domain *domain, uint64_t rounds,
                         bool (*leaves)(struct kernel *kernel, struct frame *frame));
/* The plain clock, with one use bit. It will do as a policy's `victim`. */
struct frame *clock_second_chance(struct kernel *kernel, struct domain *domain);
void clock_gauge(const struct kernel *kernel, struct os_gauges *gauges);

#endif
