/*
 * INI files, as people save them: in any Unicode encoding, indented, with a title, and with a tab,
 * comma or semicolon in place of the equals sign. Errors name the line, and are STATUS_USAGE.
 */
#ifndef SIM_CONFIG_INI_H
#define SIM_CONFIG_INI_H

#include "sim/base/error.h"

#include <stddef.h>

/* `section` is empty before the first one. */
typedef bool ini_setting_fn(void *context, const char *section, const char *name, const char *value,
                            struct error *error);

bool ini_read(const char *name, const char *bytes, size_t size, ini_setting_fn *take, void *context,
              struct error *error);
bool ini_read_file(const char *path, ini_setting_fn *take, void *context, struct error *error);

#endif
