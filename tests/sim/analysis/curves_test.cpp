#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

#include <map>
#include <random>
#include <set>

namespace
{

using support::Json;
using support::mmusim;
using testing::HasSubstr;
using Pages = std::vector<uint64_t>;

Json curves(const std::string &arguments)
{
    auto outcome = mmusim("curves --json " + arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return Json::parse(outcome.out);
}

Json curves_of(const Pages &pages, size_t warmup = 0)
{
    std::string text;
    for (uint64_t page : pages)
        text += std::to_string(page) + "\n";
    return curves("--format pages --warmup " + std::to_string(warmup) + " " +
                  support::write_file("pages", text));
}

uint64_t point(const Json &all, const std::string &curve, uint64_t size)
{
    return all.count(curve + "." + std::to_string(size - 1));
}

// One size at a time. Each page has a rank, and the lowest leaves.
uint64_t plain_faults(const Pages &pages, size_t frames, bool optimal)
{
    std::vector<int64_t> ranks(pages.size());
    std::map<uint64_t, int64_t> next_use, held;
    for (auto i = static_cast<int64_t>(pages.size()); i-- > 0;) {
        ranks[i] = !optimal ? i : next_use.count(pages[i]) ? -next_use[pages[i]] : INT64_MIN + i;
        next_use[pages[i]] = i;
    }
    std::map<int64_t, uint64_t> by_rank;
    uint64_t faults = 0;
    for (size_t i = 0; i < pages.size(); i++) {
        if (held.count(pages[i])) {
            by_rank.erase(held[pages[i]]);
        } else if (faults++ >= frames) {
            held.erase(by_rank.begin()->second);
            by_rank.erase(by_rank.begin());
        }
        by_rank[held[pages[i]] = ranks[i]] = pages[i];
    }
    return faults;
}

// Loops, sweeps to and fro, and scattered references, in phases.
Pages mixed_pages(unsigned seed, size_t length, uint64_t span)
{
    std::mt19937 random(seed);
    Pages pages;
    while (pages.size() < length) {
        uint64_t size = 1 + random() % span, first = random() % (span - size + 1);
        uint64_t pattern = random() % 3;
        for (uint64_t i = 0; i < 3 * size; i++) {
            uint64_t loop = i % size, to_and_fro = i / size % 2 ? size - 1 - loop : loop;
            pages.push_back(first + (pattern == 0   ? loop
                                     : pattern == 1 ? to_and_fro
                                                    : random() % size));
        }
    }
    return pages;
}

void expect_plain_point(const Json &all, const Pages &pages, uint64_t size)
{
    EXPECT_EQ(point(all, "faults.lru", size), plain_faults(pages, size, false)) << size;
    EXPECT_EQ(point(all, "faults.opt", size), plain_faults(pages, size, true)) << size;
}

TEST(Curves, GiveTheTextbooksFaults)
{
    Json all = curves_of({7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1});
    EXPECT_EQ(point(all, "faults.lru", 3), 12U);
    EXPECT_EQ(point(all, "faults.opt", 3), 9U);
}

TEST(Curves, EqualPlainModelsAtEverySize)
{
    for (uint64_t span : {1, 2, 7, 33, 90}) {
        Pages pages = mixed_pages(span, 1200, span);
        Json all = curves_of(pages);
        ASSERT_EQ(all.count("pages"), std::set(pages.begin(), pages.end()).size());
        for (uint64_t size = 1; size <= all.count("pages"); size++)
            expect_plain_point(all, pages, size);
    }
}

TEST(Curves, OptIsExactWhereItIsGivenPast1024Frames)
{
    Pages pages = mixed_pages(3, 25000, 3000);
    Json all = curves_of(pages);
    ASSERT_GT(all.count("pages"), 2200U);
    for (uint64_t size : Pages{1023, 1024, 1056, 2048, 2112, all.count("pages")})
        expect_plain_point(all, pages, size);
    EXPECT_EQ(all.at("faults.opt.1024").dump(), "null");
}

void expect_plain_working_set(const Pages &pages, size_t warmup)
{
    Json all = curves_of(pages, warmup);
    auto windows = all.items("working_set.windows"), means = all.items("working_set.mean_pages");
    EXPECT_EQ(windows.at(9).count(), 10U);
    EXPECT_EQ(windows.back().count(), pages.size());
    for (size_t i = 0; i < windows.size(); i++) {
        std::map<uint64_t, size_t> last_use;
        double total = 0;
        for (size_t now = 0; now < pages.size(); now++) {
            last_use[pages[now]] = now;
            for (auto [page, used] : last_use)
                total += now >= warmup && now - used < windows[i].count();
        }
        EXPECT_NEAR(means[i].real(), total / static_cast<double>(pages.size() - warmup), 1e-9);
    }
}

TEST(Curves, WorkingSetIsTheMeanOverEveryWindow)
{
    for (size_t warmup : {0, 1, 137, 299})
        expect_plain_working_set(mixed_pages(5, 300, 60), warmup);
}

// In `settings`, N stands for the size.
void expect_runs(const std::string &trace, const std::string &curve, const std::string &settings,
                 const std::string &field)
{
    Json all = curves(trace);
    for (uint64_t size : {2, 5, 16, 41}) {
        std::string arguments = settings;
        arguments.replace(arguments.find('N'), 1, std::to_string(size));
        EXPECT_EQ(point(all, curve, size),
                  support::run(arguments.insert(0, "-p textbook " + trace + " ")).count(field))
            << arguments;
    }
}

TEST(Curves, PointsEqualSeparateRuns)
{
    std::string plain = support::write_file("mix.lackey", support::random_lackey(2, 6000, 120));
    std::string split = plain + " -s cpu.split_accesses=true";
    for (const auto &trace : {plain, split, plain + " -s page.size=1K --skip 500 --limit 4k",
                              plain + " --skip 9 --warmup 2k --limit 3k"}) {
        expect_runs(trace, "faults.lru", "-s mem.frames=N", "faults.total");
        expect_runs(trace, "faults.lru", "-s tlb.l1d.entries=N", "tlb.l1d.misses");
        expect_runs(trace, "tlb_misses.fetch", "-s tlb.l1i.entries=N -s tlb.l1i.ways=full",
                    "tlb.l1i.misses");
        expect_runs(trace, "tlb_misses.data", "-s tlb.l1d.entries=N -s tlb.l1i.entries=8",
                    "tlb.l1d.misses");
        if (trace != split) // there a run pins the first page of an access, which OPT might evict
            expect_runs(trace, "faults.opt", "-s mem.frames=N -s os.replace=opt", "faults.total");
    }
}

TEST(Curves, PointsOfARecordedProgramEqualItsMajorFaults)
{
    std::string trace = support::source_path("workloads/traces/sort.mmt") + " --limit 150k";
    expect_runs(trace, "faults.lru", "-s mem.frames=N", "faults.major");
    expect_runs(trace, "faults.opt", "-s mem.frames=N -s os.replace=opt", "faults.major");
    EXPECT_THAT(mmusim("curves " + trace).err, HasSubstr("copy-on-write"));
}

TEST(Curves, WriteCsvFromAPipe)
{
    EXPECT_EQ(support::shell("echo 1 2 1 | mmusim curves - --format pages -o -").out,
              "curve,size,value\n"
              "faults.lru,1,3\nfaults.lru,2,2\nfaults.opt,1,3\nfaults.opt,2,2\n"
              "tlb_misses.fetch,1,0\ntlb_misses.fetch,2,0\n"
              "tlb_misses.data,1,3\ntlb_misses.data,2,2\n"
              "working_set,1,1\nworking_set,2,1.66666666666667\nworking_set,3,1.66666666666667\n");
}

TEST(Curves, ABadTraceGivesNoNumbersAndNoFile)
{
    support::write_file("bad.lackey", support::random_lackey(1, 100, 9) + " L zzz,4\nI  10,1\n");
    auto outcome = mmusim("curves bad.lackey -o bad.csv");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("bad.lackey"));
    EXPECT_EQ(outcome.out, "");
    EXPECT_NE(support::shell("test -e bad.csv").status, 0);
}

TEST(Curves, SayWhenNothingIsLeftToCount)
{
    std::string trace = support::write_file("few.lackey", support::random_lackey(1, 10, 9));
    for (const char *window : {" --skip 1k", " --warmup 1k"}) {
        auto outcome = mmusim("curves " + trace + window);
        EXPECT_THAT(outcome.out, HasSubstr(": 0 references to"));
        EXPECT_THAT(outcome.err, HasSubstr("shorter than --skip"));
    }
}

} // namespace
