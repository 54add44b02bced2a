#include "sim/base/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t edit_distance(const char *a, const char *b)
{
    size_t length = strnlen(b, LONGEST);
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; a[i] && i < LONGEST; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replace = diagonal + (tolower((unsigned char)a[i]) != b[j - 1]);
            diagonal = row[j];
            row[j] = least(replace, least(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    size_t distance = edit_distance(suggestion->typed, name);
    /* "frames" is nearer to mem.frames than its four missing letters say. */
    const char *tail = strchr(name, '.');
    if (tail)
        distance = least(distance, edit_distance(suggestion->typed, tail + 1) + 1);
    if (!suggestion->nearest || distance < suggestion->distance) {
        suggestion->nearest = name;
        suggestion->distance = distance;
    }
}

bool suggestion_is_likely(const struct suggestion *suggestion)
{
    return suggestion->distance <= 2 || 3 * suggestion->distance <= strlen(suggestion->typed);
}

struct hint suggestion_hint(const struct suggestion *suggestion)
{
    struct hint hint = {""};
    if (suggestion_is_likely(suggestion))
        snprintf(hint.text, sizeof hint.text, "did you mean %s? ", suggestion->nearest);
    return hint;
}
