#include "sim/sweep/measures.h"

#include "sim/base/alloc.h"
#include "sim/base/suggest.h"
#include "sim/report/json.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#define USUAL "eat_ns,tlb.l1d.misses,walker.walks,faults.total,faults.major,cycles.total"

static void add_numbers(json_t *object, const char *prefix, struct texts *measures)
{
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value) {
        if (json_is_number(value) || json_is_boolean(value)) {
            texts_take(measures, must_format("%s%s", prefix, name));
        } else if (json_is_object(value)) {
            char *longer = must_format("%s%s.", prefix, name);
            add_numbers(value, longer, measures);
            free(longer);
        }
    }
}

/* They are read off the results of an empty run, so that a new counter needs no row here. */
void measures_all(struct texts *measures)
{
    static const char *const others[] = {"schema", "host", "config", "partial"};
    struct config config = {.frequency = 1, .hardware.mmu.page_size = 1};
    json_t *empty = results_json(&(struct results){.config = &config, .engine = ""});
    for (size_t i = 0; i < COUNT_OF(others); i++)
        json_object_del(empty, others[i]);
    add_numbers(empty, "", measures);
    json_decref(empty);
}

static bool add_matches(const char *pattern, const struct texts *all, struct texts *measures,
                        struct error *error)
{
    size_t before = measures->count;
    struct suggestion suggestion = {.typed = pattern};
    for (size_t i = 0; i < all->count; i++) {
        if (fnmatch(pattern, all->items[i], FNM_CASEFOLD) == 0)
            texts_take(measures, must_strdup(all->items[i]));
        suggestion_offer(&suggestion, all->items[i]);
    }
    return measures->count > before ||
           fail_usage(error,
                      "--show: no measure is called '%s'; %sthe first line of `-o -` lists them",
                      pattern, suggestion_hint(&suggestion).text);
}

bool measures_choose(const char *list, struct texts *measures, struct error *error)
{
    struct texts all = {0}, patterns = {0};
    measures_all(&all);
    texts_split(&patterns, list ? list : USUAL, ',');
    bool ok = true;
    for (size_t i = 0; ok && i < patterns.count; i++)
        ok = add_matches(patterns.items[i], &all, measures, error);
    texts_release(&patterns);
    texts_release(&all);
    return ok;
}
