/*
 * The engines that run in the SystemC platform. Loading SystemC takes longer than a short run, so
 * they form a shared object, which the program carries and loads when one is first opened.
 */
#ifndef SIM_ENGINE_PLATFORM_H
#define SIM_ENGINE_PLATFORM_H

#include "sim/engine/engine.h"

#include <stdio.h>

/* A waveform of the RTL. The engine looks at it before each request to the MMU. */
struct waves {
    const char *path; /* of an FST file, which is whole once the engine is closed */
    bool recording;
    uint64_t instruction;
};

/* What the shared object exports, under the name `mmusim_platform`. */
struct platform_exports {
    struct engine *(*open_systemc)(const struct hardware_config *config, struct error *error);
    /* Both are NULL in a build without the RTL. */
    struct engine *(*open_rtl)(const struct hardware_config *config, const struct waves *waves,
                               struct error *error);
    bool (*read_back_fst)(const char *path, FILE *vcd);
};

struct engine *systemc_engine_open(const struct hardware_config *config, struct error *error);
struct engine *rtl_engine_open(const struct hardware_config *config, struct error *error);

bool rtl_is_built(void);

/* `waves` must outlive the engine. */
struct engine *rtl_engine_open_with_waves(const struct hardware_config *config,
                                          const struct waves *waves, struct error *error);
/* After it is closed: whether its file is whole. Unless `vcd` is NULL, converts it too. */
bool waves_read_back(const struct waves *waves, FILE *vcd);

#endif
