// Replacement, devices and time, against examples worked by hand.
#include "tests/sim/engine/bench.hpp"

#include <thread>

namespace
{

using Engines = on_each_engine;
RUN_ON_EACH_ENGINE(Engines);

// A letter is a page. Returns the same with hits in upper case.
std::string hits_in(bench &mmu, std::string pages)
{
    for (char &page : pages) {
        mmu.map(uint64_t(page) << 12, 100 + page);
        if (!(mmu.translate(uint64_t(page) << 12).missed & 1 << TLB_L1D))
            page = char(toupper(page));
    }
    return pages;
}

// After "abcda", e displaces b under LRU and a under FIFO. The tree points away from a, and then
// away from d, so it displaces c.
TEST_P(Engines, EachPolicyChoosesItsOwnVictim)
{
    for (auto [policy, expected] :
         {std::pair{TLB_LRU, "abcdAeACDb"}, {TLB_FIFO, "abcdAeBCDa"}, {TLB_PLRU, "abcdAeABDc"}}) {
        config.mmu.tlb[TLB_L1D].policy = policy;
        std::string pages = expected;
        std::transform(pages.begin(), pages.end(), pages.begin(), tolower);
        run([&, expected = expected](bench &mmu) { EXPECT_EQ(hits_in(mmu, pages), expected); });
    }
}

TEST_P(Engines, RandomReplacementFollowsItsSeed)
{
    config.mmu.tlb[TLB_L1D].policy = TLB_RANDOM;
    std::vector<std::string> outcomes;
    for (uint64_t seed : {1, 1, 2}) {
        config.mmu.seed = seed;
        run([&](bench &mmu) {
            outcomes.push_back(hits_in(mmu, "abcdeabcdeabcdeabcdeabcdeabcde"));
        });
    }
    EXPECT_EQ(outcomes[0], outcomes[1]);
    EXPECT_NE(outcomes[0], outcomes[2]);
}

TEST_P(Engines, TheNumberOfSetsNeedNotBeAPowerOfTwo)
{
    config.mmu.tlb[TLB_L1D] = {3, 1, 1, TLB_LRU};
    run([](bench &mmu) { EXPECT_EQ(hits_in(mmu, "abcdbca"), "abcdBCa"); });
}

TEST_P(Engines, AReadWaitsBehindAWriteAndEachInterruptsInItsCycle)
{
    run([](bench &mmu) {
        engine *engine = mmu.hardware;
        for (unsigned command : {DISK_WRITE | DISK_SWAP, 0}) {
            mmu.write(REG_DISK_TAG, 10 + command);
            mmu.write(REG_DISK_START, command);
        }
        engine->ops->spend(engine, 3999);
        EXPECT_EQ(engine->ops->interrupts(engine), 0);
        engine->ops->spend(engine, 1);
        EXPECT_EQ(engine->ops->interrupts(engine), INTERRUPT_DISK);
        EXPECT_EQ(engine->ops->read_register(engine, REG_DISK_DONE), 13);
        EXPECT_EQ(engine->ops->read_register(engine, REG_DISK_DONE), DISK_NO_TAG);
        EXPECT_TRUE(engine->ops->idle(engine));
        EXPECT_EQ(mmu.now(), 5000);
        EXPECT_EQ(engine->ops->read_register(engine, REG_DISK_DONE), 10);
        EXPECT_FALSE(engine->ops->idle(engine));
    });
}

// Were the clock to run meanwhile, this test would take months.
TEST_P(Engines, ADayOfIdlingIsOneStep)
{
    run([](bench &mmu) {
        const uint64_t day = 86'400'000'000'000;
        mmu.write(REG_TIMER_ALARM, day);
        EXPECT_TRUE(mmu.hardware->ops->idle(mmu.hardware));
        EXPECT_EQ(mmu.now(), day);
        EXPECT_EQ(mmu.hardware->ops->interrupts(mmu.hardware), INTERRUPT_TIMER);
    });
}

TEST_P(Engines, SeveralThreadsMayEachRunSome)
{
    auto work = [this] {
        for (int i = 0; i < 4; i++)
            run([](bench &mmu) { EXPECT_EQ(hits_in(mmu, "abab"), "abAB"); });
    };
    std::thread other(work);
    work();
    other.join();
}

TEST(SystemcEngine, SaysWhenItsTimeRunsOut)
{
    const hardware_config config = small_hardware();
    error problem;
    for (bool idles : {false, true}) {
        bench mmu(engine_open("systemc", &config, &problem), config);
        std::string complaint = mmu.run([&](bench &) {
            mmu.write(REG_TIMER_ALARM, 1ULL << 60);
            if (idles)
                mmu.hardware->ops->idle(mmu.hardware);
            else
                mmu.hardware->ops->spend(mmu.hardware, 1ULL << 60);
        });
        EXPECT_NE(complaint.find("SystemC's time ends"), std::string::npos) << complaint;
    }
}

} // namespace
