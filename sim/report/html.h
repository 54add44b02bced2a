/* Pages that work offline: one file, with its data, script, style and Chart.js inside. */
#ifndef SIM_REPORT_HTML_H
#define SIM_REPORT_HTML_H

#include "sim/base/error.h"

#include <jansson.h>

/* False, with an error, in a build without Chart.js. Ask before the work starts. */
bool html_available(struct error *error);

/*
 * `kind` names the script in page/ that draws `data`, which is freed. `words` is the command line,
 * from the command's name to a NULL.
 */
void html_write(const char *kind, json_t *data, const char *const *words, FILE *out);

#endif
