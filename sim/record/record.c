#include "sim/record/record.h"

#include "sim/base/alloc.h"
#include "sim/base/output.h"
#include "sim/base/units.h"
#include "sim/record/tracer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file's absolute path, or NULL with errno set. */
static char *runnable(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK | X_OK) != 0)
        return NULL;
    errno = S_ISDIR(status.st_mode) ? EISDIR : EACCES;
    return S_ISREG(status.st_mode) ? realpath(path, NULL) : NULL;
}

static char *search_path(const char *name)
{
    const char *folder = getenv("PATH");
    for (folder = folder ? folder : "/usr/bin:/bin";; folder++) {
        int length = (int)strcspn(folder, ":");
        char *candidate = must_format("%.*s%s%s", length, folder, length ? "/" : "", name);
        char *path = runnable(candidate);
        free(candidate);
        folder += length;
        if (path || !*folder)
            return path;
    }
}

static bool find_program(struct recording *recording, struct error *error)
{
    const char *name = recording->request->command[0];
    bool is_path = strchr(name, '/');
    recording->path = is_path ? runnable(name) : search_path(name);
    if (!recording->path)
        return fail(error, "%s: cannot run: %s", name, is_path ? strerror(errno) : "not in PATH");
    if (!executable_read(&recording->program, recording->path))
        return fail(error,
                    "%s: is not an ELF program; to record a script, name its interpreter first",
                    is_path ? name : recording->path);
    if (recording->program.isa == ISA_UNKNOWN)
        return fail(error, "%s: is not for x86-64, i386, AArch64 or 64-bit RISC-V", name);
    return true;
}

static bool run_tracer(struct recording *recording, struct error *error)
{
    enum tracer_outcome outcome = trace_with_qemu(recording, error);
    if (outcome != TRACER_UNUSABLE)
        return outcome == TRACER_DONE;
    recording_note(recording,
                   "%s; falling back to Valgrind's lackey, which is far slower, gives no map, code "
                   "or symbols, and follows no fork or exec",
                   error->text);
    outcome = trace_with_lackey(recording, error);
    if (outcome == TRACER_UNUSABLE) {
        struct error cause = *error;
        fail(error, "%s; install qemu-user or valgrind", cause.text);
    }
    return outcome == TRACER_DONE;
}

static bool write_trace(struct recording *recording, struct output *output,
                        struct record_result *result, struct error *error)
{
    const struct record_request *request = recording->request;
    struct sink *sink = &recording->sink;
    *sink = (struct sink){.stream = output->stream,
                          .about.isa = recording->program.isa,
                          .window = {request->skip, request->limit}};
    bool sound = run_tracer(recording, error);
    if (sound && sink->instructions == 0)
        sound = fail(error, "%s: ended after %s instructions, so --skip leaves nothing to record",
                     request->command[0], format_count(request->skip - sink->window.skip).text);
    *result = (struct record_result){sink->instructions, sink->accesses, recording->wait_status};
    sink_close(sink);
    return sound && output_commit(output, error);
}

/* Any of the program's arguments may name one of its inputs. */
static bool open_output(const struct recording *recording, struct output *output,
                        struct error *error)
{
    const struct record_request *request = recording->request;
    if (strcmp(request->output, "-") == 0)
        return fail_usage(error, "-o -: standard output belongs to the program; name a file");
    size_t count = 1;
    while (request->command[count])
        count++;
    const char **inputs = must_alloc(count, sizeof *inputs);
    for (size_t i = 0; i < count; i++)
        inputs[i] = i ? request->command[i] : recording->path;
    bool opened = output_open(output, request->output, inputs, count, error);
    free(inputs);
    return opened;
}

bool record_program(const struct record_request *request, struct record_result *result,
                    struct error *error)
{
    if (request->limit == 0)
        return fail_usage(error, "--limit 0 leaves nothing to record");
    struct recording recording = {.request = request};
    struct output output;
    bool sound = find_program(&recording, error) && open_output(&recording, &output, error);
    if (sound) {
        child_block_signals(&recording.signal_mask);
        sound = write_trace(&recording, &output, result, error);
        output_discard(&output);
        child_restore_signals(&recording.signal_mask);
    }
    executable_release(&recording.program);
    free(recording.path);
    return sound;
}
