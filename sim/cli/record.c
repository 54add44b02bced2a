#include "sim/record/record.h"
#include "sim/base/units.h"
#include "sim/cli/command.h"

#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>

struct record_options {
    const char *output;
};

static void report(const struct record_request *request, const struct record_result *result)
{
    int status = result->wait_status;
    if (WIFEXITED(status))
        fprintf(stderr, "mmusim: %s exited with status %d\n", request->command[0],
                WEXITSTATUS(status));
    else
        fprintf(stderr, "mmusim: %s was ended by signal %d (%s)\n", request->command[0],
                WTERMSIG(status), strsignal(WTERMSIG(status)));
    if (request->limit != UINT64_MAX && result->instructions < request->limit)
        fputs("mmusim: the trace is shorter than --limit\n", stderr);

    fprintf(stderr, "mmusim: wrote %s: %s instructions, %s accesses", request->output,
            format_count(result->instructions).text, format_count(result->accesses).text);
    struct stat file;
    if (stat(request->output, &file) == 0 && S_ISREG(file.st_mode))
        fprintf(stderr, ", %s", format_rounded_size((uint64_t)file.st_size).text);
    fputc('\n', stderr);
}

static bool record(const struct invocation *invocation, void *options, struct error *error)
{
    struct record_request request = {
        .command = (char *const *)invocation->arguments,
        .output = ((struct record_options *)options)->output,
        .skip = invocation->job.skip,
        .limit = invocation->job.limit,
        .notes = stderr,
    };
    if (!request.output)
        return fail_usage(error, "record needs -o FILE.mmt before the program");
    struct record_result result;
    if (!record_program(&request, &result, error))
        return false;
    report(&request, &result);
    return true;
}

const struct command record_command = {
    .name = "record",
    .synopsis = "-o OUT.mmt [FLAG]... -- PROGRAM [ARG]...",
    .summary = "Trace a real program",
    .examples = "mmusim record -o ls.mmt -- ls -l /usr/bin\n"
                "mmusim record -o app.mmt --skip 100M --limit 50M -- /usr/bin/python3 app.py\n",
    .least_arguments = 1,
    .most_arguments = SIZE_MAX,
    .runs_a_program = true,
    .shared_flags = FLAGS_WINDOW,
    .flags =
        (const struct flag[]){
            {"output", 'o', "OUT.mmt", "The trace to write", FLAG_TEXT,
             offsetof(struct record_options, output), NULL},
            {0},
        },
    .options_size = sizeof(struct record_options),
    .run = record,
};
