// Ranges against an array with a cell for each position.
extern "C" {
#include "sim/base/ranges.h"
}

#include <array>
#include <gtest/gtest.h>
#include <random>

namespace
{

constexpr uint64_t positions = 64;
using Cells = std::array<std::pair<uint64_t, unsigned>, positions>; // name and protection

Cells cells_of(const ranges &set, uint64_t base)
{
    Cells cells{};
    for (const range *at = ranges_find(&set, 0, UINT64_MAX); at;
         at = ranges_next(&set, at, UINT64_MAX))
        for (uint64_t i = at->first - base; i <= at->last - base; i++)
            cells.at(i) = {at->name, at->protection};
    return cells;
}

TEST(Ranges, HoldWhatWasLastSetAtBothEndsOfTheAddressSpace)
{
    for (uint64_t base : {uint64_t{0}, UINT64_MAX - positions + 1}) {
        std::mt19937 random(1);
        ranges set{};
        Cells model{};
        for (unsigned step = 1; step < 3000; step++) {
            uint64_t first = random() % positions;
            uint64_t last = std::min(first + random() % (1U << random() % 6), positions - 1);
            enum { SET, CLEAR, PROTECT };
            unsigned action = random() % 3;
            range added = {base + first, base + last, 0, step, 0, 0, 0};
            if (action == SET)
                ranges_set(&set, &added);
            else if (action == CLEAR)
                ranges_clear(&set, added.first, added.last);
            else
                ranges_protect(&set, added.first, added.last, step);
            for (uint64_t i = first; i <= last; i++) {
                if (action != PROTECT)
                    model[i] = {action == SET ? step : 0, 0};
                else if (model[i].first)
                    model[i].second = step;
            }
            ranges copy = ranges_copy(&set);
            ASSERT_EQ(cells_of(set, base), model) << "step " << step;
            ASSERT_EQ(cells_of(copy, base), model) << "step " << step;
            ranges_release(&copy);
        }
        ranges_release(&set);
    }
}

} // namespace
