#include "sim/report/html.h"

#include "sim/base/alloc.h"
#include "sim/base/embedded.h"
#include "sim/base/version.h"
#include "sim/report/json.h"

#include <stdlib.h>
#include <string.h>

extern const struct embedded_file page_files[];

static const char *find_file(const char *name, size_t length)
{
    for (const struct embedded_file *file = page_files; file->name; file++)
        if (strlen(file->name) == length && memcmp(file->name, name, length) == 0)
            return file->data;
    return NULL;
}

static const char *page_file(const char *name)
{
    return find_file(name, strlen(name));
}

bool html_available(struct error *error)
{
    return page_file("chart.min.js") ||
           fail_usage(error, "--html: this build has no Chart.js; install libjs-chart.js, or set "
                             "MMUSIM_CHART_JS in CMake, and build again");
}

/* In JSON a `<` can stand only within a string, and without one no name can end the element. */
static void write_data(const json_t *page, FILE *out)
{
    char *text = json_format(page, JSON_LINE);
    for (const char *at = text; *at; at++) {
        if (*at == '<')
            fputs("\\u003c", out);
        else
            fputc(*at, out);
    }
    free(text);
}

/* In the template, {{data}} is the data, {{kind}} the kind's script, and any other a file. */
static void fill_template(const char *script, const json_t *page, FILE *out)
{
    const char *at = page_file("page.html");
    for (const char *mark; (mark = strstr(at, "{{")); at = strstr(mark, "}}") + 2) {
        const char *name = mark + 2;
        size_t length = strcspn(name, "}");
        fwrite(at, 1, (size_t)(mark - at), out);
        if (strncmp(name, "data}", length + 1) == 0)
            write_data(page, out);
        else if (strncmp(name, "kind}", length + 1) == 0)
            fputs(page_file(script), out);
        else
            fputs(find_file(name, length), out);
    }
    fputs(at, out);
}

void html_write(const char *kind, json_t *data, const char *const *words, FILE *out)
{
    json_t *page = json_object(), *command = json_array();
    for (; *words; words++)
        json_push(command, json_text(*words));
    json_put(page, "version", json_string(mmusim_version_text));
    json_put(page, "command", command);
    json_put(page, "data", data);
    char *script = must_format("%s.js", kind);
    fill_template(script, page, out);
    free(script);
    json_decref(page);
}
