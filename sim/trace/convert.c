#include "sim/trace/convert.h"

#include "sim/base/output.h"
#include "sim/trace/native/mmt_writer.h"
#include "sim/trace/native/text_writer.h"
#include "sim/trace/source.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

struct conversion {
    struct trace *trace;
    const struct conversion_request *request;
    FILE *stream;
    bool started;
    struct mmt_writer *mmt;
    struct text_writer text;
};

/* The ISA is known only once there is a batch. */
static void start_writing(struct conversion *conversion)
{
    if (conversion->started)
        return;
    conversion->started = true;
    struct trace_status status = trace_status(conversion->trace);
    struct mmt_about about = {status.isa, status.page_numbers, status.origin};
    if (conversion->request->form == FORM_MMT)
        conversion->mmt = mmt_writer_new(conversion->stream, &about);
    else
        text_writer_start(&conversion->text, conversion->stream, &about);
}

static bool write_batch(void *context, uint64_t process, const struct trace_batch *batch,
                        struct error *error)
{
    struct conversion *conversion = context;
    start_writing(conversion);
    if (conversion->request->form == FORM_MMT)
        mmt_write(conversion->mmt, process, batch);
    else
        text_write(&conversion->text, process, batch);
    const struct conversion_request *request = conversion->request;
    return !ferror(conversion->stream) &&
           (!request->watch || request->watch(request->context, process, batch, error));
}

bool trace_convert(struct trace *trace, const struct conversion_request *request, FILE *stream,
                   struct error *error)
{
    struct conversion conversion = {.trace = trace, .request = request, .stream = stream};
    if (!trace_visit(trace, request->window, write_batch, &conversion, error)) {
        int cause = errno;
        mmt_writer_abandon(conversion.mmt);
        errno = cause;
        return ferror(stream);
    }
    start_writing(&conversion);
    if (request->form == FORM_MMT)
        mmt_writer_finish(conversion.mmt, trace_status(trace).truncated);
    else
        text_writer_finish(&conversion.text, trace_status(trace).truncated);
    return true;
}

static bool write_scratch(struct trace *trace, int scratch, struct error *error)
{
    struct conversion_request request = {FORM_MMT, .window = WHOLE_TRACE};
    FILE *stream = fdopen(dup(scratch), "w");
    bool sound = !stream || trace_convert(trace, &request, stream, error);
    if (!stream || (sound && (fflush(stream) != 0 || ferror(stream))))
        sound = fail(error, "%s: cannot write a scratch copy: %s; set TMPDIR",
                     trace_status(trace).name, strerror(errno));
    if (stream)
        fclose(stream);
    return sound;
}

struct trace *trace_spool(struct trace *trace, const struct trace_options *options,
                          struct error *error)
{
    int scratch = scratch_open(error);
    if (scratch < 0)
        return NULL;
    if (!write_scratch(trace, scratch, error)) {
        close(scratch);
        return NULL;
    }
    lseek(scratch, 0, SEEK_SET);
    struct trace_options any_format = *options;
    any_format.format = NULL;
    struct trace_file *file = file_adopt(trace_status(trace).name, scratch);
    struct trace *copy = trace_from_file(file, &any_format, error);
    if (copy)
        trace_stand_in(copy, trace);
    return copy;
}

struct trace *trace_open_spooled(const char *path, const struct trace_options *options,
                                 struct error *error)
{
    struct trace_options once = {options->format, .allow_truncated = options->allow_truncated};
    struct trace *trace = trace_open(path, &once, error);
    if (!trace)
        return NULL;
    struct trace_status status = trace_status(trace);
    bool ready = strcmp(status.format, "mmt") == 0 && status.bytes_total > 0;
    struct trace *spooled =
        ready ? trace_reopen_with(trace, 0, options, error) : trace_spool(trace, options, error);
    trace_close(trace);
    return spooled;
}
