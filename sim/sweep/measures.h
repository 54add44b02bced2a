/* The numbers of a run that a table of cells can show, by their paths in its JSON. */
#ifndef SIM_SWEEP_MEASURES_H
#define SIM_SWEEP_MEASURES_H

#include "sim/base/error.h"
#include "sim/base/texts.h"

void measures_all(struct texts *measures);

/* From a list with commas, in which a `*` stands for anything. NULL gives the usual ones. */
bool measures_choose(const char *list, struct texts *measures, struct error *error);

#endif
