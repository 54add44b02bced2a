/* The runs from which the cost table is made, and those on which it is checked. */
#ifndef SIM_CALIBRATE_SURVEY_H
#define SIM_CALIBRATE_SURVEY_H

#include "sim/calibrate/trial.h"
#include "sim/config/settings.h"

struct trial {
    const char *paths[2]; /* the same trace, for one process or for two */
    char system[32];
    bool ample;    /* memory; if not, it holds half the pages that the trace touches */
    bool held_out; /* of the fit */
    struct job job;
    struct trial_cost measured, tabled;
};

struct survey {
    struct trial **trials;
    size_t count, capacity;
};

/*
 * Adds the trace under the settings as they are, under each preset of an operating system, and
 * under a few that bring out the rarer kinds of work. `job` gives all but paths and configuration.
 */
bool survey_add(struct survey *survey, const char *path, bool held_out,
                const struct settings *settings, const struct job *job, struct error *error);
void survey_release(struct survey *survey);

#endif
