/* Gives each distinct string a number, from 0. All zeros is an empty set. */
#ifndef SIM_BASE_NAMES_H
#define SIM_BASE_NAMES_H

#include "sim/base/map.h"

struct names {
    char **texts;
    size_t count, capacity;
    struct map by_hash;
};

uint64_t names_number(struct names *names, const char *text);
void names_release(struct names *names);

#endif
