// The transactions that the modules share: a word of data, and a register.
#pragma once

#include <tlm>

#include <cstdint>

namespace mmusim
{

// A register's address is its number (hw/registers.h) times its size.
constexpr unsigned register_bytes = 8;
constexpr uint64_t device_bytes = 16 * register_bytes;

// Aims a payload at the low `bytes` of `word`. The host is taken to be little-endian.
inline void set_word(tlm::tlm_generic_payload &payload, tlm::tlm_command command, uint64_t address,
                     uint64_t &word, unsigned bytes)
{
    payload.set_command(command);
    payload.set_address(address);
    payload.set_data_ptr(reinterpret_cast<unsigned char *>(&word));
    payload.set_data_length(bytes);
    payload.set_streaming_width(bytes);
    payload.set_dmi_allowed(false);
    payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
}

// Sets the response, and returns whether the payload moves one aligned word of `bytes` bytes.
inline bool accept_word(tlm::tlm_generic_payload &payload, unsigned bytes)
{
    tlm::tlm_response_status status = tlm::TLM_OK_RESPONSE;
    if (payload.get_data_length() != bytes || payload.get_streaming_width() < bytes)
        status = tlm::TLM_BURST_ERROR_RESPONSE;
    else if (payload.get_address() % bytes != 0)
        status = tlm::TLM_ADDRESS_ERROR_RESPONSE;
    else if (payload.get_byte_enable_ptr())
        status = tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
    payload.set_response_status(status);
    return status == tlm::TLM_OK_RESPONSE && (payload.is_read() || payload.is_write());
}

} // namespace mmusim
