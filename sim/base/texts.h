/* A growing list of strings that it owns. All zeros is an empty one. */
#ifndef SIM_BASE_TEXTS_H
#define SIM_BASE_TEXTS_H

#include <stddef.h>

struct texts {
    char **items;
    size_t count, capacity;
};

void texts_take(struct texts *texts, char *owned);

/* Adds each piece of `list`, less the spaces around it. */
void texts_split(struct texts *texts, const char *list, char separator);

/* Adds the paths that match, in order. Only `pattern` has wildcards. Returns how many. */
size_t texts_glob(struct texts *texts, const char *prefix, const char *pattern);

void texts_release(struct texts *texts);

#endif
