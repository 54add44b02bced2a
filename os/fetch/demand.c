/* Pure demand paging: a page comes in only when it faults. */
#include "os/kernel.h"

const struct fetch_policy fetch_demand = {0};
