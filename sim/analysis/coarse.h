/* Numbers with only a few significant bits: every small one, then evenly many in each octave. */
#ifndef SIM_ANALYSIS_COARSE_H
#define SIM_ANALYSIS_COARSE_H

#include <stdint.h>

/* The least of them that is `number` or more. */
static inline uint64_t coarse_round_up(uint64_t number, unsigned bits)
{
    if (number >> bits == 0)
        return number;
    uint64_t step = 1ULL << (64 - (unsigned)__builtin_clzll(number) - bits);
    return (number + step - 1) & -step;
}

#endif
