/* A sweep's page. Names stand once, and each cell is a row of numbers, to keep the page small. */
#include "sim/base/alloc.h"
#include "sim/report/html.h"
#include "sim/report/json.h"

#include <stdlib.h>
#include <string.h>

static bool holds_measures(const char *name)
{
    static const char *const others[] = {"schema", "host", "config", "faults_per_instruction"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (strcmp(name, others[i]) == 0)
            return false;
    return true;
}

static void list_measures(json_t *object, const char *prefix, json_t *measures)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        json_t *value = json_object_iter_value(at);
        char *path = must_format("%s%s%s", prefix, *prefix ? "." : "", json_object_iter_key(at));
        if (holds_measures(path) && json_is_number(value))
            json_push(measures, json_string(path));
        else if (holds_measures(path) && json_is_object(value))
            list_measures(value, path, measures);
        free(path);
    }
}

static json_t *kept(json_t *value)
{
    return value ? json_incref(value) : json_null();
}

static json_t *differences(json_t *config, const json_t *base)
{
    json_t *changed = must_have(json_object());
    for (void *at = json_object_iter(config); at; at = json_object_iter_next(config, at)) {
        const char *key = json_object_iter_key(at);
        if (!json_equal(json_object_iter_value(at), json_object_get(base, key)) &&
            json_object_set(changed, key, json_object_iter_value(at)) != 0)
            must_have(NULL);
    }
    return changed;
}

static json_t *cell_json(const json_t *cell, const json_t *measures, const json_t *base)
{
    json_t *row = json_object(), *values = json_array();
    json_put(row, "vary", kept(json_find(cell, "host.sweep.vary")));
    json_put(row, "error", kept(json_find(cell, "error")));
    json_put(row, "incomplete",
             json_boolean(json_is_true(json_find(cell, "partial")) ||
                          json_is_true(json_find(cell, "truncated"))));
    json_put(row, "config", differences(json_find(cell, "config"), base));
    for (size_t i = 0; i < json_array_size(measures); i++)
        json_push(values, kept(json_find(cell, json_string_value(json_array_get(measures, i)))));
    json_put(row, "values", values);
    return row;
}

static json_t *first_finished(const json_t *cells)
{
    for (size_t i = 0; i < json_array_size(cells); i++)
        if (json_find(json_array_get(cells, i), "config"))
            return json_array_get(cells, i);
    return NULL;
}

void html_write_sweep(const json_t *cells, const char *measure, const char *title,
                      const char *const *words, FILE *out)
{
    json_t *data = json_object(), *measures = json_array(), *rows = json_array();
    json_t *first = first_finished(cells), *config = json_find(first, "config");
    list_measures(first, "", measures);
    for (size_t i = 0; i < json_array_size(cells); i++)
        json_push(rows, cell_json(json_array_get(cells, i), measures, config));
    json_put(data, "title", title ? json_text(title) : json_null());
    json_put(data, "measure", json_text(measure));
    json_put(data, "measures", measures);
    json_put(data, "config", kept(config));
    json_put(data, "cells", rows);
    html_write("sweep", data, words, out);
}
