/* A configuration file, read and resolved. */
#include "sim/config/ini.h"
#include "sim/config/settings.h"

#include <stdlib.h>

static bool take(void *settings, const char *section, const char *name, const char *value,
                 struct error *error)
{
    char key[256];
    snprintf(key, sizeof key, "%s%s%s", section, *section ? "." : "", name);
    return settings_set(settings, key, value, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct settings settings;
    struct config config;
    struct error error;
    settings_init(&settings);
    if (!ini_read("fuzz", (const char *)data, size, take, &settings, &error) ||
        !settings_resolve(&settings, &config, &error))
        return 0;

    /* What `mmusim config` prints of a sound configuration must be sound too. */
    char *text;
    FILE *stream = open_memstream(&text, &size);
    settings_write(&settings, &config, stream);
    fclose(stream);
    settings_init(&settings);
    if (!ini_read("written", text, size, take, &settings, &error) ||
        !settings_resolve(&settings, &config, &error))
        abort();
    free(text);
    return 0;
}
