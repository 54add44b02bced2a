#include "sim/base/alloc.h"
#include "sim/base/units.h"
#include "sim/cli/simulate.h"
#include "sim/engine/lockstep.h"
#include "sim/engine/platform.h"
#include "sim/report/json.h"
#include "sim/report/text.h"
#include "sim/report/warnings.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct check_options {
    const char *engine; /* NULL: all that are built */
};

struct check {
    const char *followers[LOCKSTEP_FOLLOWERS_MAX];
    size_t follower_count;
    uint64_t instructions, cycles, calls;
    json_t *figures; /* of the run in lock step */
    bool shortcut_compared, partial, truncated;
};

static bool choose_followers(struct check *check, const char *only, struct error *error)
{
    if (only && strcmp(only, "systemc") != 0 && strcmp(only, "rtl") != 0)
        return fail_usage(error, "--engine: choose systemc or rtl, not '%s'", only);
    check->followers[check->follower_count++] = only ? only : "systemc";
    if (!only && rtl_is_built())
        check->followers[check->follower_count++] = "rtl";
    else if (!only)
        fputs("mmusim: rtl is left out, since this mmusim was built without Verilator\n", stderr);
    return true;
}

static struct engine *open_engines(const struct check *check, const struct hardware_config *config,
                                   struct error *error)
{
    struct engine *lockstep = lockstep_open(config, error);
    for (size_t i = 0; lockstep && i < check->follower_count; i++) {
        struct engine *follower = engine_open(check->followers[i], config, error);
        if (!follower) {
            lockstep->ops->close(lockstep);
            return NULL;
        }
        lockstep_add(lockstep, check->followers[i], follower);
    }
    return lockstep;
}

static bool follow_instruction(void *lockstep, const struct event *event, struct error *error)
{
    return lockstep_enter(lockstep, event->process, event->instruction->index) ||
           ((struct engine *)lockstep)->ops->healthy(lockstep, error);
}

static json_t *figures_of(struct machine *machine)
{
    json_t *figures = results_json(machine_results(machine));
    json_object_del(figures, "host");
    return figures;
}

static bool run_in_lock_step(struct check *check, struct job job, struct error *error)
{
    job.engine = open_engines(check, &job.config.hardware, error);
    struct machine *machine = job.engine ? machine_open(&job, error) : NULL;
    if (!machine)
        return false;
    machine_watch(machine,
                  (struct observer){EVENT_BIT(EVENT_ATTEMPT), follow_instruction, job.engine});
    bool ok = simulate(machine, UINT64_MAX, error) == MACHINE_ENDED;
    if (ok) {
        const struct results *results = machine_results(machine);
        const struct counters *counters = &results->total.counters;
        print_warnings(results, stderr);
        check->partial = results->partial;
        check->truncated = results->truncated;
        check->instructions = counters->instructions;
        check->cycles = counters_cycles(counters);
        check->calls = lockstep_calls(job.engine);
        check->figures = figures_of(machine);
    }
    machine_close(machine);
    return ok;
}

/* Fails with the first field that differs. */
static bool same_figures(json_t *exact, json_t *quick, const char *path, struct error *error)
{
    if (json_equal(exact, quick))
        return true;
    const char *name;
    json_t *field;
    json_object_foreach(exact, name, field) {
        char *inner = must_format("%s%s%s", path, *path ? "." : "", name);
        bool same = same_figures(field, json_object_get(quick, name), inner, error);
        free(inner);
        if (!same)
            return false;
    }
    char *without = json_dumps(exact, JSON_ENCODE_ANY), *with = json_dumps(quick, JSON_ENCODE_ANY);
    fail(error, "the fast engine's shortcut changes %s:\n    without  %.400s\n    with     %.400s",
         path, without, with ? with : "absent");
    free(without);
    free(with);
    return false;
}

static bool can_read_again(const struct job *job)
{
    struct stat status;
    for (size_t i = 0; i < job->path_count; i++)
        if (strcmp(job->paths[i], "-") == 0 || stat(job->paths[i], &status) != 0 ||
            !S_ISREG(status.st_mode))
            return false;
    return true;
}

/* The shortcut makes no calls to compare, so it runs by itself, and is judged by its results. */
static bool compare_shortcut(struct check *check, struct job job, struct error *error)
{
    if (!can_read_again(&job)) {
        fputs("mmusim: the fast engine's shortcut is left out, since a pipe cannot be read twice\n",
              stderr);
        return true;
    }
    job.verify = false; /* it would turn the shortcut off */
    struct machine *machine = machine_open(&job, error);
    bool ok = machine && simulate(machine, UINT64_MAX, error) == MACHINE_ENDED;
    check->partial = ok && machine_results(machine)->partial;
    if (ok && !check->partial) {
        json_t *figures = figures_of(machine);
        ok = check->shortcut_compared = same_figures(check->figures, figures, "", error);
        json_decref(figures);
    }
    machine_close(machine);
    return ok;
}

static json_t *check_json(const struct check *check)
{
    json_t *json = json_object(), *engines = json_array();
    json_push(engines, json_text("fast"));
    for (size_t i = 0; i < check->follower_count; i++)
        json_push(engines, json_text(check->followers[i]));
    json_put(json, "schema", json_count(RESULTS_SCHEMA));
    json_put(json, "partial", json_boolean(check->partial));
    json_put(json, "truncated", json_boolean(check->truncated));
    json_put(json, "engines", engines);
    json_put(json, "instructions", json_count(check->instructions));
    json_put(json, "cycles", json_count(check->cycles));
    json_put(json, "operations", json_count(check->calls));
    json_put(json, "shortcut", json_boolean(check->shortcut_compared));
    return json;
}

static void print_check(const struct check *check)
{
    fputs("fast", stdout);
    for (size_t i = 0; i < check->follower_count; i++)
        printf("%s%s", i + 1 < check->follower_count ? ", " : " and ", check->followers[i]);
    printf(" agree: %s instructions, %s cycles, %s operations compared step by step",
           format_count(check->instructions).text, format_count(check->cycles).text,
           format_count(check->calls).text);
    print_marks(check->partial, check->truncated, stdout);
    puts(".");
    if (check->shortcut_compared)
        puts("With its shortcut, fast ends with the same value in every counter.");
}

static bool run_check(const struct invocation *invocation, void *options, struct error *error)
{
    struct check check = {0};
    struct job job;
    bool ok = invocation_job(invocation, &job, error) &&
              choose_followers(&check, ((struct check_options *)options)->engine, error) &&
              run_in_lock_step(&check, job, error) &&
              (check.partial || check.instructions ||
               fail(error, "no instruction to compare; look at --skip, --warmup and --limit")) &&
              (check.partial || compare_shortcut(&check, job, error));
    if (ok && invocation->json)
        json_print(check_json(&check), JSON_PRETTY, stdout);
    else if (ok)
        print_check(&check);
    json_decref(check.figures);
    return ok && (!check.partial || fail(error, INTERRUPTED));
}

const struct command check_command = {
    .name = "check",
    .synopsis = "TRACE... [FLAG]...",
    .summary = "Run the engines in lock step, and show the first difference",
    .examples = "mmusim check app.mmt -p zen4 -s mem.size=2M\n"
                "mmusim check app.mmt --engine systemc --limit 10M\n",
    .least_arguments = 1,
    .most_arguments = OS_MAX_PROCESSES,
    .shared_flags = FLAGS_SIMULATION & ~FLAGS_ENGINE,
    .flags =
        (const struct flag[]){
            {"engine", 0, "ENGINE", "Compare only this one with fast: systemc or rtl", FLAG_TEXT,
             offsetof(struct check_options, engine), NULL},
            {0},
        },
    .options_size = sizeof(struct check_options),
    .run = run_check,
};
