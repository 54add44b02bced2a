#include "sim/cli/outputs.h"

#include "sim/base/alloc.h"
#include "sim/report/html.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>

/* One spelling for each file, which need not exist yet. The caller frees it. */
static char *whole_path(const char *path)
{
    char *existing = realpath(path, NULL);
    if (existing)
        return existing;
    char *copy = must_strdup(path), *folder = realpath(dirname(copy), NULL);
    const char *slash = strrchr(path, '/');
    char *whole = must_format("%s/%s", folder ? folder : "", slash && folder ? slash + 1 : path);
    free(folder);
    free(copy);
    return whole;
}

static bool is_same_file(const char *a, const char *b)
{
    char *first = whole_path(a), *second = whole_path(b);
    bool same = strcmp(first, second) == 0 && strcmp(first, "/dev/null") != 0;
    free(first);
    free(second);
    return same;
}

static bool check_paths(const struct outputs *outputs, bool json, struct error *error)
{
    const char *const *paths = outputs->paths;
    for (size_t i = 0; i < OUTPUT_KINDS; i++)
        for (size_t j = 0; paths[i] && j < i; j++)
            if (paths[j] && is_same_file(paths[i], paths[j]))
                return fail_usage(error, "%s: is named for two outputs; give each its own",
                                  paths[i]);
    if (json && outputs_take_stdout(outputs))
        return fail_usage(error, "--json takes standard output; name a file in place of -");
    return !paths[OUTPUT_HTML] || html_available(error);
}

bool outputs_open(struct outputs *outputs, const struct invocation *invocation, struct error *error)
{
    bool ok = check_paths(outputs, invocation->json, error);
    for (size_t i = 0; ok && i < OUTPUT_KINDS; i++)
        ok = !outputs->paths[i] || output_open(&outputs->files[i], outputs->paths[i],
                                               invocation->inputs, invocation->input_count, error);
    return ok || outputs_close(outputs, false, error);
}

bool outputs_take_stdout(const struct outputs *outputs)
{
    for (size_t i = 0; i < OUTPUT_KINDS; i++)
        if (outputs->paths[i] && strcmp(outputs->paths[i], "-") == 0)
            return true;
    return false;
}

bool outputs_close(struct outputs *outputs, bool ok, struct error *error)
{
    for (struct output *file = outputs->files; file < outputs->files + OUTPUT_KINDS; file++) {
        if (ok && file->stream)
            ok = output_commit(file, error);
        else
            output_discard(file);
    }
    return ok;
}
