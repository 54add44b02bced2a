// Textbook cases and `call *ptr`, through the real machine and firmware.
#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

using namespace support;
using testing::ElementsAre;

namespace
{

uint64_t textbook_faults(const std::string &pages, int frames, const std::string &policy)
{
    return run(write_file("string.txt", pages) + " --format pages -p textbook --verify" +
               " -s mem.frames=" + std::to_string(frames) + " -s os.replace=" + policy)
        .count("faults.total");
}

TEST(WorkedExamples, ReferenceStrings)
{
    const struct {
        const char *pages;
        int frames;
        uint64_t fifo, lru, opt, clock;
    } cases[] = {
        {"7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1", 3, 15, 12, 9, 14},
        {"2 3 2 1 5 2 4 5 3 2 5 2", 3, 9, 7, 6, 8},
        {"3 2 1 0 3 2 4 3 2 1 0 4", 3, 9, 10, 7, 9},
        {"3 2 1 0 3 2 4 3 2 1 0 4", 4, 10, 8, 6, 10},
        {"1 8 1 7 8 2 7 2 1 8 3 8 2 1 3 1 7 1 3 7", 4, 6, 6, 6, 7},
        {"0 1 2 3 0 1 2 3 0 1 2 3", 3, 12, 12, 6, 12},
    };
    for (const auto &c : cases) {
        SCOPED_TRACE(c.pages);
        EXPECT_EQ(textbook_faults(c.pages, c.frames, "fifo"), c.fifo);
        EXPECT_EQ(textbook_faults(c.pages, c.frames, "lru"), c.lru);
        EXPECT_EQ(textbook_faults(c.pages, c.frames, "opt"), c.opt);
        EXPECT_EQ(textbook_faults(c.pages, c.frames, "clock"), c.clock);
    }
}

std::string call_ptr(const std::string &layout)
{
    return source_path("workloads/traces/call-ptr-" + layout + ".lackey");
}

std::vector<size_t> faults_of_each(const std::string &arguments)
{
    std::vector<size_t> counts;
    for (const Json &story : explain(arguments + " --min-faults 0 --verify"))
        counts.push_back(story.items("faults").size());
    return counts;
}

// The order is that of a real x86-64 processor, logged with the pages protected.
TEST(CallPtr, FaultsComeInTheProcessorsOrder)
{
    std::vector<std::string> faults;
    for (const Json &story : explain(call_ptr("worst") + " -s os.fetch=demand"))
        for (const Json &fault : story.items("faults"))
            faults.push_back(story.text("pc") + " " + fault.text("access") + " " +
                             fault.text("address"));
    EXPECT_THAT(faults, ElementsAre("0x10000ffe fetch 0x10001000", "0x10000ffe load 0x10003fff",
                                    "0x10000ffe load 0x10004000", "0x10000ffe store 0x10009ffa",
                                    "0x10000ffe store 0x1000a000", "0x10006fff fetch 0x10006fff",
                                    "0x10006fff fetch 0x10007000"));
}

TEST(CallPtr, FaultsOfEachInstruction)
{
    EXPECT_THAT(faults_of_each(call_ptr("worst") + " -s os.fetch=demand"), ElementsAre(1, 5, 2));
    EXPECT_THAT(faults_of_each(call_ptr("aligned") + " -s os.fetch=demand"), ElementsAre(1, 2, 1));
    EXPECT_THAT(faults_of_each(call_ptr("worst") + " -s os.fetch=instruction"),
                ElementsAre(1, 1, 0));
    EXPECT_EQ(run(call_ptr("worst") + " -s os.fetch=demand").at("faults_per_instruction").dump(),
              R"({"1":1,"2":1,"5":1})");
}

TEST(CallPtr, NeedsSixFramesAtOnce)
{
    for (std::string policy : {"two-hand", "fifo", "lru", "opt", "clock"}) {
        std::string arguments = call_ptr("worst") + " -s os.fetch=demand -s os.table_frames=false" +
                                " -s os.replace=" + policy;
        EXPECT_THAT(faults_of_each(arguments + " -s mem.frames=6"), ElementsAre(1, 5, 2)) << policy;
        Outcome outcome = mmusim("run " + arguments + " -s mem.frames=5");
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.err, testing::ContainsRegex("instruction 1: .*6 frames"));
        EXPECT_EQ(outcome.out, "");
    }
}

// Three instructions are 1 + 2 + 2 fetched pages; the call has four pages of data.
TEST(CallPtr, RestartsAreCountedApartFromLookups)
{
    Json result = run(call_ptr("worst") + " -s os.fetch=demand");
    EXPECT_EQ(result.count("accesses.total"), 5);
    EXPECT_EQ(result.count("tlb.l1i.lookups"), 5);
    EXPECT_EQ(result.count("tlb.l1i.misses"), 4);
    EXPECT_EQ(result.count("tlb.l1i.replays"), 1 + 5 * 2 + (1 + 2));
    EXPECT_EQ(result.count("tlb.l1d.lookups"), 4);
    EXPECT_EQ(result.count("tlb.l1d.replays"), 1 + 2 + 3 + 4);

    result = run(call_ptr("worst") + " -s os.fetch=demand -s cpu.restart=access");
    EXPECT_EQ(result.count("tlb.l1d.replays"), (1 + 2) + (1 + 2));
}

TEST(WorkedExamples, CopyBetweenAbsentPagesFaultsTwice)
{
    write_file("copy", lackey('I', 0x1000, 1) + lackey('I', 0x1001, 1) + lackey('L', 0x5000, 1) +
                           lackey('S', 0x9000, 1));
    EXPECT_THAT(faults_of_each("copy -s os.fetch=demand"), ElementsAre(1, 2));
}

TEST(WorkedExamples, EffectiveAccessTime)
{
    std::string pages;
    for (int i = 0; i < 5000; i++)
        pages += std::to_string(i / 100) + "\n";
    Json result = run(write_file("eat", pages) + " --format pages -p textbook");
    EXPECT_DOUBLE_EQ(result.real("eat_ns"), 100050);
    EXPECT_DOUBLE_EQ(result.real("formula.p"), 0.01);
    EXPECT_DOUBLE_EQ(result.real("formula.pft_ns"), 1e7);
    EXPECT_DOUBLE_EQ(result.real("formula.eat_ns"), 100049.5);
    EXPECT_NEAR(result.real("mat_ns"), 74.41, 0.005);
}

// Each visit reads a whole page. One in 100 faults: the first, to a page that the warm-up left out.
TEST(WorkedExamples, MeanAccessTime)
{
    std::string addresses = "0\n4096\n";
    for (int visit = 0; visit < 100; visit++)
        for (int byte = 0; byte < 4096; byte++)
            addresses += std::to_string((visit ? visit % 2 : 2) * 4096 + byte) + "\n";
    Json result = run(write_file("mat", addresses) + " --format addresses -p textbook --warmup 2");
    EXPECT_NEAR(result.real("eat_ns"), 74.41, 0.005);
    EXPECT_EQ(result.count("visits.count"), 100);
    EXPECT_DOUBLE_EQ(result.real("visits.mean_length"), 4096);
    EXPECT_DOUBLE_EQ(result.real("visits.first_access_ns"), 100050);
}

// Eight processes keep eight reads of 10 ms queued, so each fault lasts 80 ms, less one access.
TEST(WorkedExamples, AFaultThatBeginsInTheWarmUpIsCountedWhole)
{
    std::string traces;
    for (int i = 0; i < 8; i++)
        traces += write_file("faulting.txt", "load 0 8 repeat 50 stride 4K\n") + " ";
    Json result = run(traces + "-p textbook --warmup 20 --limit 16");
    EXPECT_EQ(result.count("faults.total"), 16);
    EXPECT_DOUBLE_EQ(result.real("formula.pft_ns"), 80e6 - 50);
}

// The sum that docs/timing.md works out.
TEST(WorkedExamples, OneInstructionByArithmetic)
{
    write_file("sum", lackey('I', 0x400000, 4) + lackey('L', 0x10000000, 8) +
                          lackey('I', 0x400004, 4) + lackey('L', 0x10004000, 8) +
                          lackey('I', 0x400008, 4) + lackey('S', 0x10000000, 8));
    Json story = explain("sum --at 2 -s os.fetch=demand -s tlb.l1d.entries=1 -s tlb.l1d.ways=1")[0];
    const uint64_t fetch = 1 + 4, lookups = 1 + 7, walk = 1 + 25 + 25, store = 4, execute = 1;
    EXPECT_EQ(story.count("cycles"), fetch + lookups + walk + store + execute);
}

} // namespace
