#include "sim/report/perfetto.h"

#include "sim/base/alloc.h"
#include "sim/report/describe.h"
#include "sim/report/json.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The format has processes with threads. The machine is one, and each simulated process another. */
enum { MACHINE_ID = 1, TRACK_PROCESSOR = 1, TRACK_FIRMWARE, FIRST_PROCESS_ID = 100 };

static uint64_t nanoseconds(const struct perfetto *perfetto, uint64_t time)
{
    return (uint64_t)((__uint128_t)(time - perfetto->start) * 1000000000 /
                      perfetto->config->frequency);
}

static void put_microseconds(const struct perfetto *perfetto, const char *field, uint64_t nanos)
{
    fprintf(perfetto->out, ",\"%s\":%" PRIu64 ".%03" PRIu64, field, nanos / 1000, nanos % 1000);
}

/* The caller ends the object. The name must need no escaping. */
static void begin(const struct perfetto *perfetto, char phase, uint64_t track, uint64_t time,
                  const char *name)
{
    fprintf(perfetto->out, ",\n{\"ph\":\"%c\",\"pid\":%" PRIu64 ",\"tid\":%" PRIu64, phase,
            track < FIRST_PROCESS_ID ? MACHINE_ID : track, track);
    fprintf(perfetto->out, ",\"name\":\"%s\"", name);
    put_microseconds(perfetto, "ts", nanoseconds(perfetto, time));
}

/* Both ends are rounded, so that neighbours never overlap. */
static void begin_span(const struct perfetto *perfetto, uint64_t track, uint64_t from, uint64_t to,
                       const char *name)
{
    begin(perfetto, 'X', track, from, name);
    put_microseconds(perfetto, "dur", nanoseconds(perfetto, to) - nanoseconds(perfetto, from));
}

static void name_track(const struct perfetto *perfetto, const char *what, uint64_t track,
                       const char *name)
{
    json_t *text = json_text(name);
    begin(perfetto, 'M', track, perfetto->start, what);
    fputs(",\"args\":{\"name\":", perfetto->out);
    json_dumpf(text, perfetto->out, JSON_ENCODE_ANY);
    fputs("}}", perfetto->out);
    json_decref(text);
}

static void hand_over(struct perfetto *perfetto, uint64_t process, uint64_t time)
{
    if (process == perfetto->running)
        return;
    if (perfetto->running != OS_NONE && time > perfetto->running_since) {
        char name[32];
        snprintf(name, sizeof name, "process %" PRIu64, perfetto->running);
        begin_span(perfetto, TRACK_PROCESSOR, perfetto->running_since, time, name);
        fputc('}', perfetto->out);
    }
    perfetto->running = process;
    perfetto->running_since = time;
}

/* Perfetto calls the track "NAME SERIES". */
static void tell_gauge(const struct perfetto *perfetto, uint64_t time, const char *name,
                       const char *series, uint64_t value, uint64_t told)
{
    if (value == told)
        return;
    begin(perfetto, 'C', TRACK_PROCESSOR, time, name);
    fprintf(perfetto->out, ",\"args\":{\"%s\":%" PRIu64 "}}", series, value);
}

static void follow_mailbox(struct perfetto *perfetto, uint64_t time)
{
    const struct os_mailbox *mailbox = machine_mailbox(perfetto->machine);
    tell_gauge(perfetto, time, "free", "frames", mailbox->gauges.free, perfetto->told.free);
    tell_gauge(perfetto, time, "scan", "rate", mailbox->gauges.scan_rate, perfetto->told.scan_rate);
    perfetto->told = mailbox->gauges;
    hand_over(perfetto, mailbox->reply.action == OS_RUN ? mailbox->reply.process : OS_NONE, time);
}

/* Refills are left out: they are as many as TLB misses. */
static void tell_trap(struct perfetto *perfetto, const struct event *event)
{
    if (event->entry == OS_ENTRY_REFILL)
        return;
    uint64_t end = event->time + event->cycles;
    begin_span(perfetto, TRACK_FIRMWARE, event->time, end, entry_name(event->entry));
    fputc('}', perfetto->out);
    follow_mailbox(perfetto, end);
}

static void tell_fault(const struct perfetto *perfetto, const struct event *event)
{
    const struct fault_event *fault = &event->fault;
    begin_span(perfetto, FIRST_PROCESS_ID + event->process, event->time,
               event->time + event->cycles, fault->major ? "major fault" : "minor fault");
    fprintf(perfetto->out, ",\"args\":{\"address\":\"%s\",\"access\":\"%s\",\"cause\":\"%s\"}}",
            format_address(fault->address).text, access_name(fault->access),
            fault_name(fault->kind));
}

/*
 * Transfers overlap, so each is a pair of asynchronous events. Perfetto makes a track for each
 * category and id, and names it once; tags are used again, so reads and writes differ in category.
 * A local id keeps the track with the machine. A transfer from the warm-up is left out.
 */
static void tell_transfer(struct perfetto *perfetto, const struct event *event)
{
    const struct transfer_event *transfer = &event->transfer;
    bool starts = event->kind == EVENT_DISK_START;
    if (starts)
        *map_at(&perfetto->transfers, transfer->tag) = transfer->command;
    const uint64_t *command = map_find(&perfetto->transfers, transfer->tag);
    if (!command)
        return;
    const char *name = *command & DISK_WRITE ? "disk write" : "disk read";
    begin(perfetto, starts ? 'b' : 'e', TRACK_FIRMWARE, event->time, name);
    fprintf(perfetto->out, ",\"cat\":\"%s\",\"id2\":{\"local\":\"0x%" PRIx64 "\"}", name,
            transfer->tag);
    if (starts)
        fprintf(perfetto->out, ",\"args\":{\"bytes\":%" PRIu64 ",\"area\":\"%s\"}", transfer->bytes,
                *command & DISK_SWAP ? "swap" : "file");
    else
        map_remove(&perfetto->transfers, transfer->tag);
    fputc('}', perfetto->out);
}

static void tell_note(const struct perfetto *perfetto, const struct event *event)
{
    enum os_note kind = event->note.kind;
    if (kind != OS_NOTE_SCAN && kind != OS_NOTE_SUSPEND && kind != OS_NOTE_RESUME)
        return;
    begin(perfetto, 'i', TRACK_FIRMWARE, event->time, describe_event(event).text);
    fputc('}', perfetto->out);
}

static bool see(void *context, const struct event *event, struct error *error)
{
    struct perfetto *perfetto = context;
    if (event->kind == EVENT_RETURN)
        tell_trap(perfetto, event);
    else if (event->kind == EVENT_FAULT)
        tell_fault(perfetto, event);
    else if (event->kind == EVENT_NOTE)
        tell_note(perfetto, event);
    else
        tell_transfer(perfetto, event);
    return !ferror(perfetto->out) || fail(error, "--perfetto: cannot write: %s", strerror(errno));
}

void perfetto_start(struct perfetto *perfetto, struct machine *machine, FILE *out)
{
    *perfetto = (struct perfetto){.machine = machine,
                                  .config = machine_results(machine)->config,
                                  .out = out,
                                  .start = machine_counted_from(machine),
                                  .told = {.free = OS_NONE},
                                  .running = OS_NONE};
    fprintf(out,
            "{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
            "{\"ph\":\"M\",\"pid\":%d,\"name\":\"process_name\",\"args\":{\"name\":\"machine\"}}",
            MACHINE_ID);
    name_track(perfetto, "thread_name", TRACK_PROCESSOR, "processor");
    name_track(perfetto, "thread_name", TRACK_FIRMWARE, "firmware");
    follow_mailbox(perfetto, perfetto->start);
    unsigned events = EVENT_BIT(EVENT_RETURN) | EVENT_BIT(EVENT_FAULT) | EVENT_BIT(EVENT_NOTE) |
                      EVENT_BIT(EVENT_DISK_START) | EVENT_BIT(EVENT_DISK_DONE);
    machine_watch(machine, (struct observer){events, see, perfetto});
}

void perfetto_finish(struct perfetto *perfetto)
{
    machine_unwatch(perfetto->machine, perfetto);
    const struct results *results = machine_results(perfetto->machine);
    hand_over(perfetto, OS_NONE, perfetto->start + counters_cycles(&results->total.counters));
    for (size_t i = 0; i < results->process_count; i++) {
        char *name =
            must_format("process %zu: %s", i, results->traces[results->processes[i].trace].name);
        name_track(perfetto, "process_name", FIRST_PROCESS_ID + i, name);
        name_track(perfetto, "thread_name", FIRST_PROCESS_ID + i, "faults");
        free(name);
    }
    fputs("\n]}\n", perfetto->out);
    map_release(&perfetto->transfers);
}
