// The SystemC MMU through its sockets, in a platform that is not ours.
#include "hw/systemc/mmu_module.hpp"
#include "sim/engine/platform/kernel.hpp"
#include "tests/hw/one_page.hpp"

#include <gtest/gtest.h>

#include <cstring>

extern "C" int sc_main(int, char **)
{
    return 1;
}

namespace
{

using sc_core::SC_NS;
using sc_core::sc_time;

// Two initiators, and a memory that takes its 10 ns by waiting.
struct foreign_platform : sc_core::sc_module {
    using socket = tlm_utils::simple_initiator_socket<foreign_platform>;
    using script = std::function<void(foreign_platform &)>;

    socket cpu{"cpu"}, control{"control"};
    tlm_utils::simple_target_socket<foreign_platform> data{"data"}, tables{"tables"};
    mmusim::mmu_module mmu{"mmu", one_page::hardware(), mmusim::clock(1'000'000'000)};
    std::map<uint64_t, uint64_t> words = one_page::tables();
    script first, second;

    SC_HAS_PROCESS(foreign_platform);
    foreign_platform(const sc_core::sc_module_name &name, script first, script second)
        : sc_module(name), first(std::move(first)), second(std::move(second))
    {
        cpu.bind(mmu.cpu);
        control.bind(mmu.registers);
        mmu.memory.bind(data);
        mmu.walker.bind(tables);
        data.register_b_transport(this, &foreign_platform::serve);
        tables.register_b_transport(this, &foreign_platform::serve);
        SC_THREAD(run_first);
        SC_THREAD(run_second);
    }

    void run_first() { first(*this); }
    void run_second() { second(*this); }

    void serve(tlm::tlm_generic_payload &payload, sc_time &delay)
    {
        uint64_t &word = words[payload.get_address()];
        if (payload.is_write())
            std::memcpy(&word, payload.get_data_ptr(), 8);
        else
            std::memcpy(payload.get_data_ptr(), &word, 8);
        wait(delay + sc_time(10, SC_NS));
        delay = sc_core::SC_ZERO_TIME;
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    tlm::tlm_response_status send(socket &to, tlm::tlm_command command, uint64_t address,
                                  uint64_t word = 0, unsigned bytes = 8)
    {
        tlm::tlm_generic_payload payload;
        sc_time delay;
        mmusim::set_word(payload, command, address, word, bytes);
        to->b_transport(payload, delay);
        wait(delay);
        return payload.get_response_status();
    }
};

void simulate(const foreign_platform::script &first, const foreign_platform::script &second)
{
    mmusim::kernel kernel;
    const mmusim::kernel::turn turn(kernel);
    bool finished = false;
    auto then_finish = [&](foreign_platform &platform) {
        second(platform);
        finished = true;
    };
    foreign_platform platform("platform", first, then_finish);
    sc_core::sc_start();
    EXPECT_TRUE(finished);
}

TEST(MmuModule, NoRefillSurvivesAFlushAtAnyCycleOfItsWalk)
{
    unsigned translated = 0;
    for (int cycle = 0; cycle < 50; cycle++)
        simulate(
            [&](foreign_platform &p) {
                translated += p.send(p.cpu, tlm::TLM_READ_COMMAND, one_page::ADDRESS) > 0;
            },
            [&](foreign_platform &p) {
                sc_core::wait(cycle, SC_NS);
                p.words[one_page::LEAF_SLOT] = 0;
                p.send(p.control, tlm::TLM_WRITE_COMMAND, mmusim::register_offset(REG_MMU_FLUSH));
                EXPECT_EQ(p.send(p.cpu, tlm::TLM_READ_COMMAND, one_page::ADDRESS),
                          tlm::TLM_ADDRESS_ERROR_RESPONSE)
                    << "cycle " << cycle;
            });
    EXPECT_GT(translated, 10) << "some walks must read the PTE before it goes";
}

TEST(MmuModule, AnswersWhatItCannotServeWithTheStandardErrors)
{
    simulate([](foreign_platform &) {},
             [](foreign_platform &p) {
                 const auto write = tlm::TLM_WRITE_COMMAND;
                 EXPECT_EQ(p.send(p.cpu, write, one_page::ADDRESS + 8, 42), tlm::TLM_OK_RESPONSE);
                 EXPECT_EQ(p.words[one_page::FRAME * 4096 + 8], 42);
                 EXPECT_EQ(p.send(p.cpu, write, one_page::ADDRESS + 4092),
                           tlm::TLM_BURST_ERROR_RESPONSE);
                 EXPECT_EQ(p.send(p.control, write, 0, 0, 4), tlm::TLM_BURST_ERROR_RESPONSE);
                 EXPECT_EQ(p.send(p.control, write, 4), tlm::TLM_ADDRESS_ERROR_RESPONSE);
                 EXPECT_EQ(p.send(p.control, write, 64), tlm::TLM_ADDRESS_ERROR_RESPONSE);
             });
}

} // namespace
