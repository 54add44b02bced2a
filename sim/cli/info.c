#include "sim/report/info.h"
#include "sim/base/alloc.h"
#include "sim/cli/reading.h"

#include <stdlib.h>

struct survey {
    struct reading reading;
    struct census census;
};

static bool count_batch(void *context, uint64_t process, const struct trace_batch *batch,
                        struct error *error)
{
    struct survey *survey = context;
    census_add(&survey->census, process, batch);
    return reading_note(&survey->reading, process, batch, error);
}

static bool info(const struct invocation *invocation, void *options, struct error *error)
{
    (void)options;
    struct config config;
    if (!settings_resolve(&invocation->settings, &config, error))
        return false;
    struct survey *survey = must_alloc(1, sizeof *survey);
    survey->census.page_shift = config_page_shift(&config);
    struct reading *reading = &survey->reading;
    bool ok = reading_open(reading, invocation, survey->census.page_shift, error) &&
              trace_visit(reading->trace, reading->window, count_batch, survey, error);
    ok = reading_end(reading, ok);
    if (ok) {
        struct trace_status status = trace_status(reading->trace);
        if (invocation->json)
            json_print(info_json(&status, &survey->census), JSON_PRETTY, stdout);
        else
            print_info(&status, &survey->census, stdout);
    }
    trace_close(reading->trace);
    census_release(&survey->census);
    free(survey);
    return ok;
}

const struct command info_command = {
    .name = "info",
    .synopsis = "TRACE [FLAG]...",
    .summary = "Check a trace; say what it holds and lacks, and what is assumed instead",
    .examples = "mmusim info 605.mcf.champsimtrace.xz\n"
                "mmusim info app.mmt -s page.size=2M --json\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .shared_flags = FLAGS_SETTINGS | FLAGS_TRACE | FLAGS_WINDOW | FLAGS_JSON,
    .run = info,
};
