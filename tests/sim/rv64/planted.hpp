// Images of the firmware in which a test has planted code of its own.
#ifndef TESTS_SIM_RV64_PLANTED_HPP
#define TESTS_SIM_RV64_PLANTED_HPP

#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

// Links NAME.elf, in which the function `planted` runs that assembly before every call of `victim`.
inline std::string plant(const std::string &assembly, const std::string &victim = "fault_handle",
                         const std::string &flags = "")
{
    std::string wrapper = "__wrap_" + victim;
    support::write_file("planted.S", "#include \"os/rv64/addresses.h\"\n.globl " + wrapper +
                                         "\n.type planted, @function\n.globl planted\nplanted:\n" +
                                         wrapper + ":\n" + assembly + "\nj __real_" + victim +
                                         "\n.size planted, . - planted\n");
    support::Outcome linked =
        support::shell("sh " + support::build_path("tests/sim/rv64/link-firmware") +
                       " planted.S -Wl,--wrap=" + victim + " -o planted.elf " + flags);
    EXPECT_EQ(linked.status, 0) << linked.err;
    return " --firmware planted.elf";
}

// A trace that pages in and out under this machine.
inline std::string paging_run()
{
    support::write_file("paging", support::random_lackey(7, 3000, 120));
    return "paging -s mem.frames=48";
}

#endif
