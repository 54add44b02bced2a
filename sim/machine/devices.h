/* The hardware as the firmware reaches it: the engine's devices, the mover and the probe. */
#ifndef SIM_MACHINE_DEVICES_H
#define SIM_MACHINE_DEVICES_H

#include "os/hal.h"

struct machine;

struct hal devices_hal(struct machine *machine);

#endif
