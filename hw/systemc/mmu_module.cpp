#include "hw/systemc/mmu_module.hpp"

#include <cstring>

namespace mmusim
{

using sc_core::sc_time;

mmu_module::mmu_module(const sc_core::sc_module_name &name, const mmu_config &config, clock clock,
                       const mmu_core_factory &make_core)
    : sc_module(name), clock_(clock), page_size_(config.page_size)
{
    auto read = [](void *self, uint64_t address, unsigned bytes, uint64_t *pte) {
        return static_cast<mmu_module *>(self)->access_pte(tlm::TLM_READ_COMMAND, address, bytes,
                                                           *pte);
    };
    auto write = [](void *self, uint64_t address, unsigned bytes, uint64_t pte) {
        return static_cast<mmu_module *>(self)->access_pte(tlm::TLM_WRITE_COMMAND, address, bytes,
                                                           pte);
    };
    core_ = make_core(config, pte_port{read, write, this});
    cpu.register_b_transport(this, &mmu_module::translate);
    registers.register_b_transport(this, &mmu_module::access_register);
}

void mmu_module::begin(const sc_time &delay)
{
    sc_time arrival = simcontext()->time_stamp() + delay;
    for (waiting_++; busy_;)
        wait(free_);
    waiting_--;
    busy_ = true;
    started_at_ = std::max(arrival, simcontext()->time_stamp());
}

sc_time mmu_module::delay_so_far() const
{
    sc_time reached = started_at_ + clock_.time(result_.tlb_cycles + result_.walk_cycles);
    return reached - simcontext()->time_stamp();
}

void mmu_module::finish(sc_time &delay, mmu_extension *extension)
{
    delay = delay_so_far();
    if (extension)
        extension->result = result_;
    busy_ = false;
    if (waiting_)
        free_.notify(delay);
}

uint64_t mmu_module::access_pte(tlm::tlm_command command, uint64_t address, unsigned bytes,
                                uint64_t &pte)
{
    sc_time delay = delay_so_far();
    sc_time sent_at = simcontext()->time_stamp() + delay;
    set_word(pte_payload_, command, address, pte, bytes);
    walker->b_transport(pte_payload_, delay);
    if (pte_payload_.is_response_error())
        pte = 0;
    return clock_.cycles(simcontext()->time_stamp() + delay - sent_at);
}

void mmu_module::translate(tlm::tlm_generic_payload &payload, sc_time &delay)
{
    uint64_t address = payload.get_address();
    if ((address & (page_size_ - 1)) + payload.get_data_length() > page_size_) {
        payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
        return;
    }
    auto *extension = payload.get_extension<mmu_extension>();
    unsigned access = extension ? extension->access : unsigned{ACCESS_LOAD};
    if (payload.is_write() && !access_writes(access))
        access = ACCESS_STORE;

    begin(delay);
    core_->translate(address, access, result_, extension ? extension->log : nullptr);
    finish(delay, extension);

    if (result_.outcome != MMU_TRANSLATED) {
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        return;
    }
    payload.set_address(result_.physical);
    if (payload.get_command() == tlm::TLM_IGNORE_COMMAND)
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    else
        memory->b_transport(payload, delay);
    payload.set_dmi_allowed(false); // it would bypass the TLBs
}

void mmu_module::access_register(tlm::tlm_generic_payload &payload, sc_time &delay)
{
    if (!accept_word(payload, register_bytes))
        return;
    if (payload.get_address() > register_offset(REG_MMU_FILL)) {
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        return;
    }
    if (payload.is_read()) {
        std::memset(payload.get_data_ptr(), 0, register_bytes);
        return;
    }
    uint64_t value;
    std::memcpy(&value, payload.get_data_ptr(), register_bytes);
    auto *extension = payload.get_extension<mmu_extension>();

    begin(delay);
    core_->write_register(unsigned(payload.get_address() / register_bytes), value, result_,
                          extension ? extension->log : nullptr);
    finish(delay, extension);
}

} // namespace mmusim
