// Seeded choices that are the same with every standard library.
#pragma once

#include <cstdlib>
#include <initializer_list>
#include <random>

class dice
{
public:
    explicit dice(uint64_t seed) : generator_(seed) {}

    uint64_t any() { return generator_(); }
    uint64_t below(uint64_t limit) { return any() % limit; }
    bool one_in(uint64_t count) { return below(count) == 0; }

    template <typename T> T pick(std::initializer_list<T> choices)
    {
        return choices.begin()[below(choices.size())];
    }

private:
    std::mt19937_64 generator_;
};

// How many seeds a random test tries: MMUSIM_SEEDS, for a long run.
inline uint64_t seed_count(uint64_t quick)
{
    const char *asked = std::getenv("MMUSIM_SEEDS");
    return asked ? std::strtoull(asked, nullptr, 10) : quick;
}
