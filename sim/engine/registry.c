#include "sim/base/alloc.h"
#include "sim/engine/fast.h"
#include "sim/engine/platform.h"

#include <string.h>

static const struct {
    const char *name;
    struct engine *(*open)(const struct hardware_config *config, struct error *error);
} engines[] = {
    {"fast", fast_engine_open},
    {"systemc", systemc_engine_open},
    {"rtl", rtl_engine_open},
};

struct engine *engine_open(const char *name, const struct hardware_config *config,
                           struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (strcmp(name, engines[i].name) == 0)
            return engines[i].open(config, error);
    fail_usage(error, "--engine: no engine is called '%s'; choose fast, systemc or rtl", name);
    return NULL;
}
