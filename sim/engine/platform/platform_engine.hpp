// The SystemC platform behind the calls of sim/engine/engine.h.
#pragma once

#include "hw/systemc/mmu_core.hpp"

extern "C" {
#include "sim/engine/engine.h"
}

namespace mmusim
{

engine *open_platform_engine(const hardware_config &config, const mmu_core_factory &make_core,
                             error *error);

} // namespace mmusim
