#include "sim/base/alloc.h"
#include "sim/calibrate/survey.h"
#include "sim/cli/progress.h"
#include "sim/cli/simulate.h"
#include "sim/report/json.h"
#include "sim/report/text.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_CHECKS = 64, FAULTS_OF_A_TRIAL = 3000 };
#define PULL_TO_EVEN_SHARES 0.01

struct calibrate_options {
    const char *checks[MOST_CHECKS];
    size_t check_count;
};

struct calibration {
    struct survey survey;
    struct fit fit;
    uint64_t costs[WORK_KINDS];
};

static const char *const cost_keys[WORK_KINDS] = {
#define WORK(NAME, name, cycles, help) "os.cost." #name,
#include "os/work.def"
#undef WORK
};

static bool sample(struct calibration *calibration, struct trial *trial, struct error *error)
{
    return trial_shorten(&trial->job, FAULTS_OF_A_TRIAL, error) &&
           trial_measure(&trial->job, FIRMWARE_ON_RV64, &trial->measured, error) &&
           (trial->held_out || trial_sample(&trial->job, &calibration->fit, error));
}

static bool check(struct calibration *calibration, struct trial *trial, struct error *error)
{
    memcpy(trial->job.config.work_cost, calibration->costs, sizeof calibration->costs);
    return trial_measure(&trial->job, FIRMWARE_ON_HOST, &trial->tabled, error);
}

static bool for_each_trial(struct calibration *calibration,
                           bool (*step)(struct calibration *, struct trial *, struct error *),
                           struct error *error)
{
    struct progress progress = progress_start();
    bool ok = true;
    for (size_t i = 0; ok && i < calibration->survey.count; i++) {
        struct trial *trial = calibration->survey.trials[i];
        progress_show(&progress, ratio(i, calibration->survey.count), i, "trials");
        ok = step(calibration, trial, error) ||
             (!*trial->job.cancel && fail_at(error, "%s", trial->system));
    }
    progress_clear(&progress);
    return ok;
}

static double software_per_fault(const struct trial_cost *cost)
{
    return ratio(cost->software, cost->faults);
}

static double firmware_per_fault(const struct trial_cost *cost)
{
    return ratio(cost->firmware, cost->faults);
}

static void print_comparison(double measured, double tabled)
{
    printf(" %9.0f %9.0f %+6.1f%%", measured, tabled,
           measured > 0 ? 100 * (tabled / measured - 1) : 0);
}

static void print_text(const struct calibration *calibration)
{
    for (unsigned kind = 0; kind < WORK_KINDS; kind++)
        printf("%s%s = %" PRIu64 "\n",
               fit_has_seen(&calibration->fit, kind) ? "" : "# Never seen, so left as it was:\n",
               cost_keys[kind], calibration->costs[kind]);
    printf("\n# %-33s%28s%28s\n", "Cycles a fault", "instructions alone", "with the hardware's");
    printf("# %-18s %-6s %7s", "system", "memory", "faults");
    for (int twice = 0; twice < 2; twice++)
        printf(" %9s %9s %7s", "rv64", "table", "error");
    putchar('\n');
    for (size_t i = 0; i < calibration->survey.count; i++) {
        const struct trial *trial = calibration->survey.trials[i];
        if (i == 0 || trial->paths[0] != calibration->survey.trials[i - 1]->paths[0]) {
            fputs("#\n# ", stdout);
            print_harmless(trial->paths[0], stdout);
            puts(trial->held_out ? ", held out of the fit" : "");
        }
        printf("# %-18s %-6s %7" PRIu64, trial->system, trial->ample ? "ample" : "half",
               trial->measured.faults);
        print_comparison(software_per_fault(&trial->measured), software_per_fault(&trial->tabled));
        print_comparison(firmware_per_fault(&trial->measured), firmware_per_fault(&trial->tabled));
        putchar('\n');
    }
}

static json_t *cost_json(const struct trial_cost *cost)
{
    json_t *object = json_object();
    json_put(object, "faults", json_count(cost->faults));
    json_put(object, "software_per_fault", json_real(software_per_fault(cost)));
    json_put(object, "firmware_per_fault", json_real(firmware_per_fault(cost)));
    return object;
}

static void print_json(const struct calibration *calibration)
{
    json_t *root = json_object(), *trials = json_array();
    json_put(root, "schema", json_count(RESULTS_SCHEMA));
    for (unsigned kind = 0; kind < WORK_KINDS; kind++)
        if (fit_has_seen(&calibration->fit, kind))
            json_put(root, cost_keys[kind], json_count(calibration->costs[kind]));
    for (size_t i = 0; i < calibration->survey.count; i++) {
        const struct trial *trial = calibration->survey.trials[i];
        json_t *object = json_object();
        json_put(object, "trace", json_text(trial->paths[0]));
        json_put(object, "system", json_text(trial->system));
        json_put(object, "memory", json_string(trial->ample ? "ample" : "half"));
        json_put(object, "held_out", json_boolean(trial->held_out));
        json_put(object, "rv64", cost_json(&trial->measured));
        json_put(object, "table", cost_json(&trial->tabled));
        json_push(trials, object);
    }
    json_put(root, "trials", trials);
    json_print(root, JSON_PRETTY, stdout);
}

static bool make_table(struct calibration *calibration, const struct invocation *invocation,
                       const struct calibrate_options *options, struct error *error)
{
    struct job job;
    bool ok = invocation_job(invocation, &job, error);
    for (size_t i = 0; ok && i < job.path_count; i++)
        ok = survey_add(&calibration->survey, job.paths[i], false, &invocation->settings, &job,
                        error);
    for (size_t i = 0; ok && i < options->check_count; i++)
        ok = survey_add(&calibration->survey, options->checks[i], true, &invocation->settings, &job,
                        error);
    if (!ok || !for_each_trial(calibration, sample, error))
        return false;
    memcpy(calibration->costs, job.config.work_cost, sizeof calibration->costs);
    fit_solve(&calibration->fit, PULL_TO_EVEN_SHARES, calibration->costs);
    return for_each_trial(calibration, check, error);
}

static bool calibrate(const struct invocation *invocation, void *options, struct error *error)
{
    struct calibration calibration = {0};
    bool ok = make_table(&calibration, invocation, options, error);
    if (ok)
        (invocation->json ? print_json : print_text)(&calibration);
    survey_release(&calibration.survey);
    return ok;
}

static bool take_check(void *whole, const char *path, struct error *error)
{
    struct calibrate_options *options = whole;
    if (options->check_count == MOST_CHECKS)
        return fail_usage(error, "--check can be given %d times at most", MOST_CHECKS);
    options->checks[options->check_count++] = path;
    return true;
}

const struct command calibrate_command = {
    .name = "calibrate",
    .synopsis = "TRACE... [FLAG]...",
    .summary = "Fit the os.cost.* keys to the firmware's RISC-V instructions",
    .examples = "mmusim calibrate a.mmt b.mmt --check c.mmt >costs.ini\n"
                "mmusim calibrate app.mmt -s os.rv64.memory_time=10 --limit 50M\n",
    .least_arguments = 1,
    .most_arguments = OS_MAX_PROCESSES,
    .shared_flags = FLAGS_SETTINGS | FLAGS_TRACE | FLAGS_WINDOW | FLAGS_JSON,
    .flags =
        (const struct flag[]){
            {"check", 0, "TRACE", "Also compare on this trace, which stays out of the fit",
             FLAG_CALL, 0, take_check},
            {0},
        },
    .options_size = sizeof(struct calibrate_options),
    .run = calibrate,
};
