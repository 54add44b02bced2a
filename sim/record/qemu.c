/* Records with QEMU's user mode and our plugin. */
#include "sim/base/alloc.h"
#include "sim/base/embedded.h"
#include "sim/base/units.h"
#include "sim/record/decoder.h"
#include "sim/record/image.h"
#include "sim/record/syscalls.h"
#include "sim/record/tracer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

extern const struct embedded_file record_plugin[];

static const struct emulator {
    const char *command;
    const char *libraries;                 /* where Debian's cross packages put the C library */
    const char *option, *value, *variable; /* a default of ours, unless the variable is set */
} emulators[] = {
    [ISA_X86_64] = {"qemu-x86_64", "/usr/x86_64-linux-gnu", NULL, NULL, NULL},
    [ISA_I386] = {"qemu-i386", "/usr/i686-linux-gnu", NULL, NULL, NULL},
    /* QEMU does not report the accesses of SVE and SME. */
    [ISA_AARCH64] = {"qemu-aarch64", "/usr/aarch64-linux-gnu", "-cpu",
                     "max,sve=off,sme=off,pauth-impdef=on", "QEMU_CPU"},
    /* Keeps the addresses within Sv39. */
    [ISA_RISCV64] = {"qemu-riscv64", "/usr/riscv64-linux-gnu", "-R", "256G", "QEMU_RESERVED_VA"},
};

struct session {
    struct recording *recording;
    const struct emulator *emulator;
    struct channel *channel;
    struct child child;
    struct space space;
    struct decoder decoder;
    bool loaded;
};

static void ring(void *channel)
{
    channel_ring(channel);
}

static bool launch(struct session *session, const int *files, struct error *error)
{
    const struct recording *recording = session->recording;
    const struct emulator *emulator = session->emulator;
    char *plugin = must_format("/proc/self/fd/%d,channel=%d,self=%d", files[1], files[0], files[1]);
    const char *tool[12] = {emulator->command, "-plugin", plugin, "-0",
                            recording->request->command[0]};
    const char **word = tool + 5;
    const char *interpreter = recording->program.interpreter;
    if (interpreter && access(interpreter, F_OK) != 0 && !getenv("QEMU_LD_PREFIX")) {
        *word++ = "-L";
        *word++ = emulator->libraries;
    }
    if (emulator->option && !getenv(emulator->variable)) {
        *word++ = emulator->option;
        *word++ = emulator->value;
    }
    *word = recording->path;

    session->channel->recorder = getpid();
    syscalls_watch(recording->program.isa, session->channel->watched);
    session->child = (struct child){.on_end = ring, .context = session->channel};
    bool started = child_start(&session->child, tool, recording->request->command + 1, files,
                               &recording->signal_mask, error);
    free(plugin);
    return started;
}

/* The plugin travels inside our own program, so nothing has to be found on disk. */
static bool start(struct session *session, struct error *error)
{
    int files[] = {memfd_create("mmusim-channel", MFD_CLOEXEC),
                   memfd_create("mmusim-plugin", MFD_CLOEXEC), -1};
    ssize_t size = record_plugin->end - record_plugin->data;
    void *channel = MAP_FAILED;
    if (ftruncate(files[0], sizeof(struct channel)) == 0 &&
        write(files[1], record_plugin->data, (size_t)size) == size)
        channel =
            mmap(NULL, sizeof(struct channel), PROT_READ | PROT_WRITE, MAP_SHARED, files[0], 0);
    session->channel = channel == MAP_FAILED ? NULL : channel;
    bool started = session->channel
                       ? launch(session, files, error)
                       : fail(error, "cannot share memory with QEMU: %s", strerror(errno));
    close(files[0]);
    close(files[1]);
    return started;
}

static unsigned lane_count(const struct channel *channel)
{
    unsigned count = channel->lane_count;
    return count < CHANNEL_LANES ? count : CHANNEL_LANES;
}

/* What other threads did before the map changed must come before the change. */
static void answer(struct session *session, unsigned lane, enum pause pause)
{
    const struct recording *recording = session->recording;
    struct channel *channel = session->channel;
    for (unsigned other = 0; other < lane_count(channel); other++)
        decoder_drain(&session->decoder, other);
    if (pause == PAUSE_LOADED) {
        image_load(&session->space, session->child.pid, recording->path, &channel->start);
        session->loaded = true;
    } else {
        syscall_apply(&session->space, recording->program.isa, session->child.pid,
                      channel->lanes[lane].call);
    }
    decoder_resume(&session->decoder, lane);
}

/* True if it has followed the program to its end. */
static bool follow(struct session *session)
{
    struct channel *channel = session->channel;
    for (;;) {
        unsigned rings = channel->doorbell;
        bool ended = session->child.ended, stopped = channel->stop != STOP_NONE;
        for (unsigned lane = 0; lane < lane_count(channel); lane++) {
            enum pause pause = decoder_drain(&session->decoder, lane);
            if (pause != PAUSE_PLAIN)
                answer(session, lane, pause);
        }
        if (stopped || session->decoder.damaged || sink_is_done(&session->recording->sink))
            return false;
        if (ended)
            return true;
        channel_wait(&channel->doorbell, rings);
    }
}

static void stop_early(struct session *session)
{
    static const char *const causes[] = {
        [STOP_THREADS] = "has more than 1,024 threads at once",
        [STOP_CODE] = "has made QEMU translate more than 16 M instructions",
    };
    struct channel *channel = session->channel;
    unsigned reason = atomic_exchange(&channel->stop, STOP_ASKED);
    for (unsigned lane = 0; lane < lane_count(channel); lane++)
        channel_wake(&channel->lanes[lane].tail);
    if (!sink_is_done(&session->recording->sink))
        recording_note(session->recording, "the trace ends early: the program %s",
                       reason < COUNT_OF(causes) && causes[reason]
                           ? causes[reason]
                           : "has overwritten the recorder's memory");
    else if (!session->child.ended)
        recording_note_stop(session->recording);
}

static void finish(struct session *session)
{
    const struct recording *recording = session->recording;
    for (unsigned index = 0; index < lane_count(session->channel); index++) {
        const struct lane *lane = &session->channel->lanes[index];
        decoder_finish(&session->decoder, index);
        if (lane->in_call && syscall_is_exec(recording->program.isa, lane->call.number))
            recording_note(recording, "the trace ends where the program ran another in its place "
                                      "(execve), which is not followed; record that one directly");
    }
}

static void note_gaps(const struct session *session)
{
    unsigned forks = session->channel->forks;
    if (forks)
        recording_note(session->recording, "not followed: %s forked %s", format_count(forks).text,
                       forks == 1 ? "child" : "children");
    if (session->space.guessed_pages)
        recording_note(session->recording,
                       "pages that no known system call mapped, taken as anonymous: %s",
                       format_count(session->space.guessed_pages).text);
}

static enum tracer_outcome run(struct session *session, struct error *error)
{
    session->recording->sink.about.origin = "qemu";
    session->space.sink = &session->recording->sink;
    session->decoder.channel = session->channel;
    session->decoder.space = &session->space;
    if (follow(session))
        finish(session);
    else
        stop_early(session);
    session->recording->wait_status = child_wait(&session->child);
    note_gaps(session);
    decoder_release(&session->decoder);
    space_release(&session->space);

    if (session->loaded)
        return TRACER_DONE;
    if (!session->channel->accepted && !WIFSIGNALED(session->recording->wait_status)) {
        fail(error, "%s does not take a plugin of interface version 1", session->emulator->command);
        return TRACER_UNUSABLE;
    }
    fail(error, "%s: %s could not start it%s", session->recording->path, session->emulator->command,
         session->recording->program.interpreter
             ? "; if its libraries are not in the usual place, set QEMU_LD_PREFIX"
             : "");
    return TRACER_FAILED;
}

enum tracer_outcome trace_with_qemu(struct recording *recording, struct error *error)
{
    struct session *session = must_alloc(1, sizeof *session);
    session->recording = recording;
    session->emulator = &emulators[recording->program.isa];
    enum tracer_outcome outcome = start(session, error) ? run(session, error) : TRACER_UNUSABLE;
    if (session->channel)
        munmap(session->channel, sizeof *session->channel);
    free(session);
    return outcome;
}
