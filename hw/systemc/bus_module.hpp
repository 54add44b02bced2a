// Routes a register access to its device.
#pragma once

#include "hw/systemc/payload.hpp"

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

namespace mmusim
{

class bus_module : public sc_core::sc_module
{
public:
    tlm_utils::simple_target_socket<bus_module> cpu{"cpu"};
    // Each has `device_bytes` of the address space, in order.
    sc_core::sc_vector<tlm_utils::simple_initiator_socket<bus_module>> devices;

    bus_module(const sc_core::sc_module_name &name, size_t device_count)
        : sc_module(name), devices("devices", device_count)
    {
        cpu.register_b_transport(this, &bus_module::route);
    }

private:
    void route(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        uint64_t device = payload.get_address() / device_bytes;
        if (device >= devices.size()) {
            payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
            return;
        }
        payload.set_address(payload.get_address() % device_bytes);
        devices[device]->b_transport(payload, delay);
    }
};

} // namespace mmusim
