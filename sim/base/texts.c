#include "sim/base/texts.h"

#include "sim/base/alloc.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void texts_take(struct texts *texts, char *owned)
{
    texts->items = must_reserve(texts->items, &texts->capacity, texts->count + 1, sizeof(char *));
    texts->items[texts->count++] = owned;
}

void texts_split(struct texts *texts, const char *list, char separator)
{
    for (const char *end;; list = end + 1) {
        list += strspn(list, " \t");
        end = strchrnul(list, separator);
        const char *last = end;
        while (last > list && strchr(" \t", last[-1]))
            last--;
        texts_take(texts, must_format("%.*s", (int)(last - list), list));
        if (!*end)
            return;
    }
}

size_t texts_glob(struct texts *texts, const char *prefix, const char *pattern)
{
    char *whole = must_alloc(2 * strlen(prefix) + strlen(pattern) + 1, 1), *at = whole;
    for (; *prefix; prefix++)
        at += sprintf(at, "%s%c", strchr("*?[\\", *prefix) ? "\\" : "", *prefix);
    stpcpy(at, pattern);
    glob_t found = {0};
    size_t count = glob(whole, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    free(whole);
    for (size_t i = 0; i < count; i++)
        texts_take(texts, must_strdup(found.gl_pathv[i]));
    globfree(&found);
    return count;
}

void texts_release(struct texts *texts)
{
    for (size_t i = 0; i < texts->count; i++)
        free(texts->items[i]);
    free(texts->items);
    *texts = (struct texts){0};
}
