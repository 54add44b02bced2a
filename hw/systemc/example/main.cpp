// The MMU in someone else's platform: one initiator, one RAM, and nothing else of mmusim.
#include "hw/systemc/mmu_module.hpp"

#include <cstring>
#include <iostream>
#include <vector>

using namespace sc_core;

// RISC-V's.
enum { PTE_V = 1, PTE_R = 2, PTE_W = 4, PTE_U = 16 };

struct ram : sc_module {
    tlm_utils::simple_target_socket<ram> data{"data"}, tables{"tables"};
    std::vector<unsigned char> bytes = std::vector<unsigned char>(64 << 10);

    explicit ram(const sc_module_name &name) : sc_module(name)
    {
        data.register_b_transport(this, &ram::transport);
        tables.register_b_transport(this, &ram::transport);
    }

    void transport(tlm::tlm_generic_payload &payload, sc_time &delay)
    {
        unsigned char *place = &bytes.at(payload.get_address());
        if (payload.is_write())
            std::memcpy(place, payload.get_data_ptr(), payload.get_data_length());
        else
            std::memcpy(payload.get_data_ptr(), place, payload.get_data_length());
        delay += sc_time(20, SC_NS);
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    void set_pte(uint64_t table, uint64_t index, uint64_t frame, uint64_t flags)
    {
        uint64_t pte = frame << 10 | flags;
        std::memcpy(&bytes.at(table * 4096 + index * 8), &pte, 8);
    }
};

struct processor : sc_module {
    using socket = tlm_utils::simple_initiator_socket<processor>;
    socket memory{"memory"}, control{"control"};

    SC_CTOR(processor) { SC_THREAD(run); }

    void send(const char *what, socket &to, tlm::tlm_command command, uint64_t address,
              uint64_t word)
    {
        tlm::tlm_generic_payload payload;
        sc_time delay;
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(reinterpret_cast<unsigned char *>(&word));
        payload.set_data_length(sizeof word);
        payload.set_streaming_width(sizeof word);
        to->b_transport(payload, delay);
        wait(delay);
        std::cout << what << ": " << (payload.is_response_ok() ? std::to_string(word) : "fault")
                  << " after " << delay << "\n";
    }

    void run()
    {
        send("root", control, tlm::TLM_WRITE_COMMAND, mmusim_tlm::mmu_register::root, 1);
        send("store", memory, tlm::TLM_WRITE_COMMAND, 0x5008, 42); // misses, walks, sets A and D
        send("load", memory, tlm::TLM_READ_COMMAND, 0x5008, 0);    // hits
        send("stray load", memory, tlm::TLM_READ_COMMAND, 0x6000, 0);
    }
};

int sc_main(int, char **)
{
    mmusim_tlm::mmu_parameters sv39;
    sv39.l1d.entries = 16;
    sv39.l1d.ways = 4;

    processor cpu("cpu");
    mmusim_tlm::mmu_module mmu("mmu", sv39, sc_time(1, SC_NS));
    ram memory("ram");
    cpu.memory.bind(mmu.cpu);
    cpu.control.bind(mmu.registers);
    mmu.memory.bind(memory.data);
    mmu.walker.bind(memory.tables);

    // Tables in frames 1, 2 and 3 map page 5 to frame 8.
    memory.set_pte(1, 0, 2, PTE_V);
    memory.set_pte(2, 0, 3, PTE_V);
    memory.set_pte(3, 5, 8, PTE_V | PTE_R | PTE_W | PTE_U);

    sc_start();
    return 0;
}
