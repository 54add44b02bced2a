/* The hardware as the firmware reaches it: the engine's devices, the mover and the probe. */
#ifndef SIM_MACHINE_DEVICES_H
#define SIM_MACHINE_DEVICES_H

#include "sim/rv64/rv64.h"

struct machine;

struct hal devices_hal(struct machine *machine);

/* The `executed` of an RV64 core. */
void devices_executed(void *host, size_t function, const struct function_cost *cost);

#endif
