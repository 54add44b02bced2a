// Results that others have published for public traces.
#include "tests/support/mmusim.hpp"

#include <gtest/gtest.h>

using namespace support;

namespace
{

Json run_textbook(const std::string &trace, const std::string &policy, int frames)
{
    return run(trace + " -p textbook -s os.replace=" + policy +
               " -s mem.frames=" + std::to_string(frames));
}

struct Published {
    const char *trace, *policy;
    uint64_t faults[8], written[8]; // with 4, 8, ... 512 frames
};

void PrintTo(const Published &row, std::ostream *out)
{
    *out << row.trace << "_" << row.policy;
}

class PublishedTable : public testing::TestWithParam<Published>
{
};

TEST_P(PublishedTable, FaultsAndWriteBacks)
{
    SKIP_WITHOUT_CORPUS();
    const Published &row = GetParam();
    std::string trace = corpus_path("hexrw/" + std::string(row.trace) + ".trace.gz");
    for (int i = 0; i < 8; i++) {
        Json result = run_textbook(trace, row.policy, 4 << i);
        EXPECT_EQ(result.count("faults.total"), row.faults[i]) << (4 << i) << " frames";
        EXPECT_EQ(result.count("paging.page_outs"), row.written[i]) << (4 << i) << " frames";
    }
}

// From results/results.csv of LewisXu-RuizeXu/OS-Assignment-2.
const Published published_rows[] = {
    {"gcc",
     "lru",
     {243809, 171186, 116604, 84401, 59089, 40821, 25308, 10425},
     {43187, 23983, 14749, 11737, 8863, 6131, 4231, 2173}},
    {"gcc",
     "clock",
     {276968, 181856, 121682, 87686, 61640, 43017, 26789, 11472},
     {51481, 29401, 16376, 12293, 9346, 6671, 4528, 2398}},
    {"bzip",
     "lru",
     {92770, 30691, 3344, 2133, 1264, 771, 397, 317},
     {35650, 11092, 1069, 702, 420, 224, 48, 0}},
    {"bzip",
     "clock",
     {111442, 46164, 3468, 2203, 1318, 802, 432, 317},
     {37740, 17568, 1128, 734, 443, 235, 71, 0}},
};

INSTANTIATE_TEST_SUITE_P(Corpus, PublishedTable, testing::ValuesIn(published_rows));

TEST(Corpus, OptOnGccFromAFileAndFromAPipe)
{
    SKIP_WITHOUT_CORPUS();
    std::string trace = corpus_path("hexrw/gcc.trace.gz");
    EXPECT_EQ(run_textbook(trace, "opt", 8).count("faults.total"), 118480);
    EXPECT_EQ(run_textbook("- < <(cat " + trace + ")", "opt", 8).count("faults.total"), 118480);
}

// From DailyPS/OSTEP, chapter 22.
TEST(Corpus, OstepPageNumbers)
{
    SKIP_WITHOUT_CORPUS();
    std::string trace = corpus_path("pagenumbers/ostep-transform.txt") + " --format pages";
    const std::pair<const char *, std::vector<uint64_t>> rows[] = {
        {"fifo", {20072, 6829, 3713, 1820}},
        {"lru", {20072, 4948, 3059, 1320}},
        {"opt", {20072, 4815, 2037, 1015}},
    };
    for (const auto &[policy, faults] : rows)
        for (int frames = 1; frames <= 4; frames++)
            EXPECT_EQ(run_textbook(trace, policy, frames).count("faults.total"), faults[frames - 1])
                << policy << " with " << frames;
}

// The project of Operating System Concepts, 10th edition.
TEST(Corpus, VirtualMemoryManagerAddresses)
{
    SKIP_WITHOUT_CORPUS();
    for (const auto &[policy, hits] : {std::pair{"lru", 55}, {"fifo", 54}}) {
        Json result = run(corpus_path("addresses/osc10e-addresses.txt") +
                          " --format addresses -p textbook -s page.size=256 -s mem.frames=256" +
                          " -s tlb.l1d.policy=" + policy);
        EXPECT_EQ(result.count("faults.total"), 244);
        EXPECT_EQ(result.count("tlb.l1d.lookups") - result.count("tlb.l1d.misses"), hits);
    }
}

} // namespace
