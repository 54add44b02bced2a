// The MMU as a loosely timed TLM-2.0 module. It needs no other module of the platform.
#pragma once

#include "hw/systemc/clock.hpp"
#include "hw/systemc/mmu_core.hpp"
#include "hw/systemc/payload.hpp"

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

namespace mmusim
{

// An ignorable extension: it tells a fetch from a load, and brings back what the MMU did.
struct mmu_extension : tlm::tlm_extension<mmu_extension> {
    unsigned access = ACCESS_LOAD;
    mmu_log *log = nullptr; // the initiator's; steps are appended to it
    mmu_result result{};

    tlm::tlm_extension_base *clone() const override { return new mmu_extension(*this); }

    void copy_from(const tlm::tlm_extension_base &other) override
    {
        *this = static_cast<const mmu_extension &>(other);
    }
};

class mmu_module : public sc_core::sc_module
{
public:
    // Takes virtual addresses. A read or a write goes on to `memory` at its physical address;
    // TLM_IGNORE_COMMAND is only translated. A fault answers TLM_ADDRESS_ERROR_RESPONSE, and a
    // transaction that leaves its page TLM_BURST_ERROR_RESPONSE.
    tlm_utils::simple_target_socket<mmu_module> cpu{"cpu"};
    // REG_MMU_*, each at its register_offset(). They read as zero.
    tlm_utils::simple_target_socket<mmu_module> registers{"registers"};
    tlm_utils::simple_initiator_socket<mmu_module> memory{"memory"};
    // PTE reads and writes. A read that fails gives an invalid PTE, and so a page fault.
    tlm_utils::simple_initiator_socket<mmu_module> walker{"walker"};

    mmu_module(const sc_core::sc_module_name &name, const mmu_config &config, clock clock,
               const mmu_core_factory &make_core = make_model_core);

    const mmu_core &core() const { return *core_; }

private:
    void translate(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay);
    void access_register(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay);
    uint64_t access_pte(tlm::tlm_command command, uint64_t address, unsigned bytes, uint64_t &pte);

    void begin(const sc_core::sc_time &delay);
    sc_core::sc_time delay_so_far() const;
    void finish(sc_core::sc_time &delay, mmu_extension *extension);

    const clock clock_;
    const uint64_t page_size_;
    std::unique_ptr<mmu_core> core_;
    tlm::tlm_generic_payload pte_payload_;

    // The operation in progress. Memory may wait(), so another initiator can arrive meanwhile.
    bool busy_ = false;
    unsigned waiting_ = 0;
    sc_core::sc_event free_;
    sc_core::sc_time started_at_;
    mmu_result result_{};
};

} // namespace mmusim
