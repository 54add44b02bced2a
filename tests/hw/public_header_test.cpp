// The SystemC module's header beside the C library's, and beside names that RISC-V platforms take.
#define PTE_V 0x001
enum access_kind { ACCESS_LOAD };

#include "hw/systemc/mmu_module.hpp"
#include "sim/library/mmusim.h"

static_assert(std::is_base_of_v<sc_core::sc_module, mmusim_tlm::mmu_module>);
