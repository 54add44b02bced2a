// TLB misses, against a plain model and against cachegrind.
#include "tests/support/mmusim.hpp"

#include <algorithm>
#include <gtest/gtest.h>
#include <list>
#include <sstream>

using namespace support;

namespace
{

struct PlainTlb {
    size_t entries, ways;
    std::vector<std::list<uint64_t>> sets{entries / ways}; // the most recent first
    uint64_t lookups = 0, misses = 0;
    uint64_t further_misses = 0; // after the first of one access

    bool hits(uint64_t page)
    {
        std::list<uint64_t> &set = sets[page % sets.size()];
        bool hit = std::count(set.begin(), set.end(), page) != 0;
        set.remove(page);
        set.push_front(page);
        if (set.size() > ways)
            set.pop_back();
        lookups++;
        misses += !hit;
        return hit;
    }

    std::string keys(const std::string &name) const
    {
        return " -s tlb." + name + ".entries=" + std::to_string(entries) + " -s tlb." + name +
               ".ways=" + std::to_string(ways);
    }

    void expect_in(const Json &result, const std::string &name) const
    {
        EXPECT_EQ(result.count("tlb." + name + ".lookups"), lookups) << name;
        EXPECT_EQ(result.count("tlb." + name + ".misses"), misses) << name;
    }
};

struct PlainMmu {
    uint64_t page_size;
    PlainTlb l1i, l1d, l2;

    void replay(const std::string &trace)
    {
        std::istringstream lines(trace);
        char kind = 0, comma = 0;
        uint64_t address = 0, size = 0;
        while (lines >> kind >> std::hex >> address >> comma >> std::dec >> size) {
            PlainTlb &first = kind == 'I' && l1i.entries ? l1i : l1d;
            uint64_t before = first.misses;
            for (uint64_t page = address / page_size; page * page_size < address + size; page++)
                if (!first.hits(page) && l2.entries)
                    l2.hits(page);
            first.further_misses += first.misses - before - (first.misses != before);
        }
    }
};

// A restart looks pages up again, which no plain model does; so the second pass of two is measured,
// with every page resident, and the first brings the model's TLBs to the same state.
TEST(TlbOracles, PlainModelOnRandomTraces)
{
    const unsigned instructions = 8000;
    PlainMmu machines[] = {
        {4096, {16, 4}, {16, 4}, {48, 4}}, {4096, {0, 1}, {24, 24}, {0, 1}},
        {4096, {6, 2}, {15, 3}, {36, 12}}, {64, {32, 8}, {64, 1}, {512, 8}},
        {16, {8, 8}, {128, 4}, {0, 1}},    {1024, {0, 1}, {32, 4}, {96, 6}},
        {16384, {2, 2}, {8, 2}, {16, 16}}, {65536, {1, 1}, {4, 4}, {0, 1}},
    };
    unsigned seed = 0;
    for (PlainMmu &plain : machines) {
        std::string pass = random_lackey(++seed, instructions, 200);
        plain.replay(pass);
        for (PlainTlb *tlb : {&plain.l1i, &plain.l1d, &plain.l2})
            tlb->lookups = tlb->misses = 0;
        plain.replay(pass);

        SCOPED_TRACE("seed " + std::to_string(seed));
        Json result =
            run(write_file("twice", pass + pass) + " --warmup " + std::to_string(instructions) +
                " -s os.fetch=demand -s page.size=" + std::to_string(plain.page_size) +
                plain.l1i.keys("l1i") + plain.l1d.keys("l1d") + plain.l2.keys("l2"));
        plain.l1i.expect_in(result, "l1i");
        plain.l1d.expect_in(result, "l1d");
        plain.l2.expect_in(result, "l2");
        EXPECT_GT(plain.l1d.misses, 50);
    }
}

// With lines of 4096 bytes, cachegrind's first-level caches are TLBs.
TEST(TlbOracles, CachegrindOnAStaticProgram)
{
    SKIP_WITHOUT_TOOL("valgrind");
    std::string valgrind = "env -i $(command -v valgrind) ";
    std::string program = " " + build_path("workloads/programs/hash") + " 1024 >/dev/null && ";
    Outcome outcome = shell(valgrind + "--tool=lackey --trace-mem=yes --log-file=lackey" + program +
                            valgrind + "--tool=cachegrind --cache-sim=yes --I1=32768,2,4096 " +
                            "--D1=262144,4,4096 --cachegrind-out-file=cg" + program +
                            "sed -n 's/^summary://p' cg");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    uint64_t fetches = 0, fetch_misses = 0, reads = 0, read_misses = 0, writes = 0;
    uint64_t write_misses = 0, last_level = 0;
    std::istringstream(outcome.out) >> fetches >> fetch_misses >> last_level >> reads >>
        read_misses >> last_level >> writes >> write_misses;

    // Cachegrind counts an access that misses on both of its pages as one miss.
    PlainMmu plain = {4096, {8, 2}, {64, 4}, {0, 1}};
    plain.replay(shell("grep -v == lackey").out);

    Json result = run("lackey -s tlb.l1i.entries=8 -s tlb.l1i.ways=2 -s os.fetch=demand");
    EXPECT_EQ(result.count("accesses.fetch"), fetches);
    EXPECT_EQ(result.count("accesses.load") + result.count("accesses.modify"), reads);
    EXPECT_EQ(result.count("accesses.store"), writes);
    EXPECT_EQ(result.count("tlb.l1i.misses"), fetch_misses + plain.l1i.further_misses);
    EXPECT_EQ(result.count("tlb.l1d.misses"),
              read_misses + write_misses + plain.l1d.further_misses);
    EXPECT_GT(read_misses, 1000);
}

} // namespace
