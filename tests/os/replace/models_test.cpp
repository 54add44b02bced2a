// The policies against plain models of their rules, victim by victim, on seeded strings.
#include "tests/os/replace/paging.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <random>

namespace models
{

enum { FRAMES = 7, TICK = 9, LENGTH = 1500, SEEDS = 4 };

struct Page {
    uint64_t number;
    bool referenced = false, dirty = false;
    uint64_t uses = 0, value = 0;
};

// In order of arrival; for a clock, from the hand onwards.
using Memory = std::deque<Page>;

struct Rule {
    std::function<void(Memory &)> choose; // brings the victim to the front
    std::function<void(Page &)> tick = [](Page &) {};
    size_t low = 1, high = 1; // free frames
};

std::vector<Page> random_string(unsigned seed)
{
    std::mt19937 random(seed);
    std::vector<Page> string;
    for (uint64_t base = 1; string.size() < LENGTH; base += random() % 40 == 0) {
        uint64_t spread = random() % 3 ? 5 : 14;
        string.push_back({base + random() % spread, true, random() % 5 < seed});
    }
    return string;
}

std::string text_of(const std::vector<Page> &string)
{
    std::string text;
    for (const Page &reference : string)
        text += std::to_string(reference.number) + (reference.dirty ? "w " : " ");
    return text;
}

Memory::iterator find(Memory &memory, uint64_t number)
{
    return std::find_if(memory.begin(), memory.end(),
                        [&](const Page &page) { return page.number == number; });
}

Pages play(const Rule &rule, const std::vector<Page> &string)
{
    Memory memory;
    Pages victims;
    uint64_t time = 0;
    for (const Page &reference : string) {
        if (find(memory, reference.number) == memory.end()) {
            bool is_short = FRAMES - memory.size() < rule.low;
            for (; is_short && FRAMES - memory.size() < rule.high; memory.pop_front()) {
                rule.choose(memory);
                victims.push_back(memory.front().number);
            }
            memory.push_back({reference.number});
        }
        Page &page = *find(memory, reference.number);
        page.referenced = true;
        page.dirty |= reference.dirty;
        page.uses++;
        if (++time % TICK == 0)
            std::for_each(memory.begin(), memory.end(), rule.tick);
    }
    return victims;
}

void compare(const std::string &keys, const std::function<Pages(const std::vector<Page> &)> &model)
{
    std::string machine = " mem.frames=" + std::to_string(FRAMES) +
                          " os.sample_interval=" + std::to_string(TICK * 50);
    for (unsigned seed = 1; seed <= SEEDS; seed++) {
        std::vector<Page> string = random_string(seed);
        Pages expected = model(string);
        ASSERT_GT(expected.size(), 100);
        for (const char *variant :
             {"", " os.scope=local", " mmu.ad_bits=deferred", " mmu.ad_bits=fault"})
            ASSERT_EQ(victims_of(keys + machine + variant, text_of(string)), expected)
                << keys << variant << ", seed " << seed;
    }
}

void compare(const std::string &keys, const Rule &rule)
{
    compare(keys, [&](const std::vector<Page> &string) { return play(rule, string); });
}

// The oldest of those with the lowest rank.
std::function<void(Memory &)> lowest(const std::function<int64_t(const Page &)> &rank)
{
    return [rank](Memory &memory) {
        auto best =
            std::min_element(memory.begin(), memory.end(),
                             [&](const Page &a, const Page &b) { return rank(a) < rank(b); });
        std::rotate(memory.begin(), best, best + 1);
    };
}

void advance(Memory &memory)
{
    std::rotate(memory.begin(), memory.begin() + 1, memory.end());
}

std::function<void(Memory &)> hand(const std::function<bool(Page &)> &leaves)
{
    return [leaves](Memory &memory) {
        while (!leaves(memory.front()))
            advance(memory);
    };
}

bool take_bit(Page &page)
{
    return std::exchange(page.referenced, false);
}

TEST(Model, Lfu)
{
    compare("os.replace=lfu", Rule{lowest([](const Page &page) { return page.uses; })});
}

TEST(Model, Mfu)
{
    compare("os.replace=mfu", Rule{lowest([](const Page &page) { return -page.uses; })});
}

// The use bits as a shift register, which the hand shifts as it passes.
TEST(Model, ClockWithUseBits)
{
    for (unsigned bits : {0, 1, 2, 5}) {
        auto leaves = [bits](Page &page) {
            page.value = (page.value | uint64_t{take_bit(page)} << bits) >> 1;
            return page.value == 0;
        };
        compare("os.replace=clock os.clock.bits=" + std::to_string(bits), Rule{hand(leaves)});
    }
}

void four_sweeps(Memory &memory)
{
    for (bool dirty : {false, true, false, true}) {
        for (size_t step = 0; step < memory.size(); step++, advance(memory)) {
            Page &page = memory.front();
            if (!page.referenced && page.dirty == dirty)
                return;
            if (dirty)
                page.referenced = false;
        }
    }
    FAIL() << "four sweeps always find a page";
}

TEST(Model, EnhancedClock)
{
    compare("os.replace=enhanced-clock", Rule{four_sweeps});
}

// The value counts the passes that found the page unreferenced.
uint64_t grow_older(Page &page)
{
    return page.value = take_bit(page) ? 0 : page.value + 1;
}

TEST(Model, ThirdChance)
{
    compare("os.replace=third-chance",
            Rule{hand([](Page &page) { return grow_older(page) > (page.dirty ? 1 : 0); })});
}

TEST(Model, Stealer)
{
    Rule rule{hand([](Page &page) { return grow_older(page) > 2; })};
    rule.low = 2;
    rule.high = 3;
    compare("os.replace=stealer os.free.low=2 os.free.high=3", rule);
}

TEST(Model, Nru)
{
    compare(
        "os.replace=nru",
        Rule{lowest([](const Page &page) { return 2 * page.referenced + page.dirty; }), take_bit});
}

TEST(Model, Aging)
{
    for (unsigned bits : {1, 3, 8}) {
        int64_t top = int64_t{1} << (bits - 1);
        compare(
            "os.replace=aging os.history_bits=" + std::to_string(bits),
            Rule{lowest([=](const Page &page) { return page.referenced * 2 * top + page.value; }),
                 [=](Page &page) { page.value = page.value / 2 + take_bit(page) * top; }});
    }
}

// A page's value is its flag: it was referenced on its last trip down the inactive list.
struct TwoLists {
    Memory active, inactive;
    std::map<uint64_t, uint64_t> left_at;
    uint64_t departures = 0;
    Pages victims;

    void activate(Page page)
    {
        departures++;
        page.value = 1;
        active.push_back(page);
    }

    void reclaim()
    {
        for (;;) {
            for (; inactive.size() < active.size(); active.pop_front()) {
                take_bit(active.front());
                inactive.push_back(active.front());
            }
            Page page = inactive.front();
            inactive.pop_front();
            if (!take_bit(page)) {
                left_at[page.number] = ++departures;
                return victims.push_back(page.number);
            }
            if (page.value++)
                activate(page);
            else
                inactive.push_back(page);
        }
    }

    void touch(uint64_t number, bool starts_active)
    {
        for (Memory *list : {&active, &inactive}) {
            if (auto page = find(*list, number); page != list->end()) {
                page->referenced = true;
                return;
            }
        }
        if (active.size() + inactive.size() == FRAMES)
            reclaim();
        if (starts_active ||
            (left_at.count(number) && departures - left_at[number] <= active.size()))
            activate({number, true});
        else
            inactive.push_back({number, true});
    }
};

TEST(Model, ActiveInactive)
{
    for (std::string start : {"inactive", "active"}) {
        compare("os.replace=active-inactive os.free.low=0 os.active_inactive.new_pages=" + start,
                [&](const std::vector<Page> &string) {
                    TwoLists lists;
                    for (const Page &reference : string)
                        lists.touch(reference.number, start == "active");
                    return lists.victims;
                });
    }
}

// With a tick after each reference, a page faults just when it is not among the last `window`.
TEST(Model, WorkingSet)
{
    std::vector<Page> string = random_string(1);
    for (size_t window : {1, 4, 25}) {
        Pages faults;
        Memory recent;
        for (const Page &reference : string) {
            if (find(recent, reference.number) == recent.end())
                faults.push_back(reference.number);
            recent.push_back(reference);
            if (recent.size() > window)
                recent.pop_front();
        }
        std::string keys = "os.replace=working-set os.sample_interval=50ns os.working_set.window=";
        EXPECT_EQ(Paging(keys + std::to_string(window), {text_of(string)}).faults, faults);
    }
}

} // namespace models
