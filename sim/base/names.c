#include "sim/base/names.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

uint64_t names_number(struct names *names, const char *text)
{
    uint64_t hash = 0xcbf29ce484222325; /* FNV-1a */
    for (const char *at = text; *at; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001b3;
    for (const uint64_t *number; (number = map_find(&names->by_hash, hash)); hash++)
        if (strcmp(names->texts[*number], text) == 0)
            return *number;
    names->texts = must_reserve(names->texts, &names->capacity, names->count + 1, sizeof(char *));
    names->texts[names->count] = must_strdup(text);
    return *map_at(&names->by_hash, hash) = names->count++;
}

void names_release(struct names *names)
{
    for (size_t i = 0; i < names->count; i++)
        free(names->texts[i]);
    free(names->texts);
    map_release(&names->by_hash);
    *names = (struct names){0};
}
