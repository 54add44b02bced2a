#include "sim/config/settings.h"

#include "sim/base/alloc.h"
#include "sim/base/suggest.h"
#include "sim/config/ini.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void settings_init(struct settings *settings)
{
    *settings = (struct settings){0};
    struct error error;
    for (size_t i = 0; i < key_count; i++) {
        if (!key_parse(&keys[i], keys[i].preset, &settings->values[i], &error)) {
            fprintf(stderr, "mmusim: a default is wrong: %s\n", error.text);
            abort();
        }
    }
}

static bool set_key(struct settings *settings, const struct key *key, const char *text,
                    struct error *error)
{
    struct value value;
    if (!key_parse(key, text, &value, error))
        return false;
    settings->values[key - keys] = value;
    /* mem.frames overrides mem.size unless it is auto, so this makes the later one win. */
    if (key->offset == offsetof(struct config, memory_size))
        return settings_set(settings, "mem.frames", "auto", error);
    return true;
}

bool settings_set(struct settings *settings, const char *name, const char *text,
                  struct error *error)
{
    bool matched = false;
    for (size_t i = 0; strchr(name, '*') && i < key_count; i++) {
        if (fnmatch(name, keys[i].name, FNM_CASEFOLD) != 0)
            continue;
        if (!set_key(settings, &keys[i], text, error))
            return false;
        matched = true;
    }
    if (matched)
        return true;
    const struct key *key = key_find(name, error);
    return key && set_key(settings, key, text, error);
}

bool settings_assign(struct settings *settings, const char *assignment, struct error *error)
{
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return fail_usage(error, "'%s' has no value; write KEY=VALUE", assignment);
    char *name = must_format("%.*s", (int)strcspn(assignment, " ="), assignment);
    bool ok = settings_set(settings, name, equals + 1 + strspn(equals + 1, " "), error);
    free(name);
    return ok;
}

static bool take_setting(void *settings, const char *section, const char *name, const char *text,
                         struct error *error)
{
    struct error unknown;
    if (key_find(name, &unknown)) /* a whole key needs no section, so that one is only a heading */
        return settings_set(settings, name, text, error);
    char *key = must_format("%s%s%s", section, *section ? "." : "", name);
    bool ok = settings_set(settings, key, text, error);
    free(key);
    return ok;
}

bool settings_load_file(struct settings *settings, const char *path, struct error *error)
{
    return ini_read_file(path, take_setting, settings, error);
}

struct preset_title preset_title(const struct embedded_file *preset)
{
    struct preset_title title;
    const char *comment = preset->data + strspn(preset->data, "#; ");
    snprintf(title.name, sizeof title.name, "%.*s", (int)strcspn(preset->name, "."), preset->name);
    snprintf(title.description, sizeof title.description, "%.*s", (int)strcspn(comment, "\n"),
             comment);
    return title;
}

bool settings_load_preset(struct settings *settings, const char *name, struct error *error)
{
    struct suggestion suggestion = {.typed = name};
    struct preset_title nearest;
    for (const struct embedded_file *preset = presets; preset->name; preset++) {
        struct preset_title title = preset_title(preset);
        if (strcasecmp(name, title.name) == 0)
            return ini_read(preset->name, preset->data, (size_t)(preset->end - preset->data),
                            take_setting, settings, error);
        suggestion_offer(&suggestion, title.name);
        if (suggestion.nearest == title.name) {
            nearest = title;
            suggestion.nearest = nearest.name;
        }
    }
    return fail_usage(
        error,
        "unknown preset '%s'; %s`mmusim config --presets` lists them all, and -c reads a file",
        name, suggestion_hint(&suggestion).text);
}

void settings_write(const struct settings *settings, const struct config *config, FILE *out)
{
    for (size_t i = 0; i < key_count; i++) {
        const struct key *key = &keys[i];
        if (i > 0 && strncmp(key->name, key[-1].name, strcspn(key->name, ".") + 1) != 0)
            fputc('\n', out);
        struct value resolved = {VALUE_NUMBER, key_get(key, config)};
        bool derived = settings->values[i].form == VALUE_AUTO;
        bool is_size = key->offset == offsetof(struct config, memory_size);
        fprintf(out, "%s = %s", key->name,
                key_format(key, is_size ? resolved : settings->values[i]).text);
        if (derived && resolved.number != OS_AUTO)
            fprintf(out, " ; %s", key_format(key, resolved).text);
        fputc('\n', out);
    }
}
