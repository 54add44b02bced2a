/* Refuses hardware that the RTL cannot be, and names the key. */
#ifndef SIM_ENGINE_RTL_LIMITS_H
#define SIM_ENGINE_RTL_LIMITS_H

#include "hw/rtl/straps.h"
#include "sim/engine/engine.h"

bool rtl_check_limits(const struct hardware_config *config, const struct rtl_sizes *sizes,
                      struct error *error);

#endif
