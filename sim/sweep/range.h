/* The values of a key from FIRST..LAST, FIRST..LAST+STEP or FIRST..LAST*FACTOR. */
#ifndef SIM_SWEEP_RANGE_H
#define SIM_SWEEP_RANGE_H

#include "sim/base/texts.h"
#include "sim/config/keys.h"

/* Adds them to `values`, as they would be typed. It fails rather than let that list pass `most`. */
bool range_expand(const struct key *key, const char *range, size_t most, struct texts *values,
                  struct error *error);

#endif
