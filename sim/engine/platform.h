/*
 * The engines that run in the SystemC platform. Loading SystemC takes longer than a short run, so
 * they form a shared object, which the program carries and loads when one is first opened.
 */
#ifndef SIM_ENGINE_PLATFORM_H
#define SIM_ENGINE_PLATFORM_H

#include "sim/engine/engine.h"

/* What the shared object exports, under the name `mmusim_platform`. */
struct platform_exports {
    struct engine *(*open_systemc)(const struct hardware_config *config, struct error *error);
};

struct engine *systemc_engine_open(const struct hardware_config *config, struct error *error);

#endif
