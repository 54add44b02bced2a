// Figures stay right, or the run says why not, however long or large it is.
#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

using namespace support;

namespace
{

void expect_refused_for_its_length(const std::string &arguments)
{
    Outcome outcome = mmusim("run -p textbook -s page.size=1G -s mem.size=256G " + arguments);
    EXPECT_EQ(outcome.status, 1) << arguments;
    EXPECT_THAT(outcome.err, testing::HasSubstr("2^62 cycles")) << arguments;
}

// At 2^34 Hz and a byte a second, a page of 1G takes 2^64 cycles: 0, if it wraps.
TEST(Extremes, NoTransferIsSoSlowThatItsTimeWraps)
{
    const std::string slow = " -s cpu.freq=17179869184Hz -s ";
    expect_refused_for_its_length(write_file("read.txt", "load 0 8\n") + slow + "disk.bandwidth=1");
    write_file("zero.txt", "map 0 4G rw\nlock 0 4G\nstore 0 8\n");
    for (const char *bandwidth : {"1", "4"})
        expect_refused_for_its_length("zero.txt -s os.zero_fill=true" + slow +
                                      "mem.zero_bandwidth=" + bandwidth);
}

// Each read takes 2^56 cycles. The run lasts 32 of them, and its faults 1 + 2 + ... + 32.
TEST(Extremes, NorDoesTheSumOfAllProcessesFaults)
{
    std::string traces;
    for (int i = 0; i < 32; i++)
        traces += write_file("read.txt", "load 0 8\n") + " ";
    expect_refused_for_its_length(traces + "-s cpu.freq=1073741824Hz -s disk.bandwidth=16");
}

TEST(Extremes, AWeekIsCountedToTheCycle)
{
    Json result =
        run(write_file("week.txt", "load 0 8\nsleep 604800s\nload 0 8\n") + " -p textbook");
    EXPECT_EQ(result.count("cycles.total"), 10'000'000 + 50 + 604'800'000'000'000 + 50);
    EXPECT_DOUBLE_EQ(result.real("eat_ns"), (10'000'000 + 50 + 50) / 2.0);
}

// Without a TLB each of these instructions walks, and there are more of them than are kept.
TEST(Extremes, TheCostliestInstructionsAreFoundEarlyOrLate)
{
    write_file("many.txt", "map 0 1G rwx\nresident 0 4M\n"
                           "fetch 0x10 4, load 0x10000000 8 repeat 5 stride 4K\n"
                           "fetch 0x1000 4 repeat 200000 stride 4\n"
                           "fetch 0x20 4, load 0x20000000 8 repeat 9 stride 4K\n");
    Json result = run("many.txt -s os.fetch=demand -s tlb.l1i.entries=0 -s tlb.l1d.entries=0 "
                      "-s tlb.l2.entries=0");
    EXPECT_EQ(result.text("costliest.instructions.0.pc"), "0x20");
    EXPECT_EQ(result.count("costliest.instructions.0.faults"), 9);
    EXPECT_EQ(result.text("costliest.instructions.1.pc"), "0x10");
    EXPECT_EQ(result.count("costliest.instructions.1.faults"), 5);
}

} // namespace
