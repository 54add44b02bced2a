// The shared object's way in.
#include "sim/engine/platform/platform_engine.hpp"

extern "C" {
#include "sim/engine/platform.h"
}

namespace
{

engine *open_systemc(const hardware_config *config, error *error)
{
    return mmusim::open_platform_engine(*config, mmusim::make_model_core, error);
}

} // namespace

#pragma GCC visibility push(default)

extern "C" const platform_exports mmusim_platform = {open_systemc};

// SystemC's library refers to it, but only its own main() would call it.
extern "C" int sc_main(int, char **)
{
    return STATUS_FAILED;
}

#pragma GCC visibility pop
