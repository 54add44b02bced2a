// The clock with n use bits, against a plain model with a ring and shift registers.
#include "tests/os/scenario.hpp"

#include <random>

namespace
{

Numbers clock_victims(const Numbers &references, size_t frames, unsigned bits)
{
    Numbers ring, use(frames), victims;
    size_t hand = 0;
    for (uint64_t page : references) {
        size_t frame = std::find(ring.begin(), ring.end(), page) - ring.begin();
        if (frame == ring.size() && ring.size() < frames) {
            ring.push_back(page);
        } else if (frame == ring.size()) {
            for (; use[hand]; hand = (hand + 1) % frames)
                use[hand] >>= 1;
            victims.push_back(ring[hand]);
            ring[frame = hand] = page;
            hand = (hand + 1) % frames;
        }
        use[frame] |= 1U << bits >> 1;
    }
    return victims;
}

TEST(Clock, AgreesWithAPlainModelForEachNumberOfUseBits)
{
    std::mt19937 random(3);
    Numbers references(600);
    std::string trace = "pages;";
    for (uint64_t &page : references) {
        page = random() % (random() % 2 ? 5 : 16);
        trace += "load " + std::to_string(page) + ";";
    }
    for (unsigned bits : {0, 1, 2, 5})
        for (const char *mode : {"hardware", "deferred", "fault"}) {
            Scenario run("textbook mem.frames=7 os.replace=clock os.clock.bits=" +
                             std::to_string(bits) + " mmu.ad_bits=" + mode,
                         trace);
            EXPECT_EQ(run.pages(OS_NOTE_EVICT), clock_victims(references, 7, bits)) << bits << mode;
        }
}

} // namespace
