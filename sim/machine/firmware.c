#include "sim/machine/firmware.h"

#include "sim/base/alloc.h"
#include "sim/base/units.h"
#include "sim/machine/devices.h"
#include "sim/machine/state.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* Whole pages of zeros, which cost the host only what is touched. */
static void *reserve(uint64_t size, struct error *error)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) {
        fail(error, "cannot reserve %s of the host's address space for the firmware: %s",
             format_rounded_size(size).text, strerror(errno));
        return NULL;
    }
    /* They are touched sparsely, so huge pages would multiply that cost. */
    madvise(pages, size, MADV_NOHUGEPAGE);
    return pages;
}

/* Batch systems limit address space, and a sweep runs many machines at once. */
static uint64_t affordable_address_space(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 ? limit.rlim_cur / 16 : UINT64_MAX;
}

static bool open_core(struct firmware *firmware, const struct job *job, struct error *error)
{
    struct rv64_setup setup = {job->firmware,   job->config.rv64, firmware->mailbox,
                               firmware->arena, firmware->hal,    devices_executed};
    firmware->core = rv64_open(&setup, error);
    if (!firmware->core)
        return false;
    firmware->function_count = rv64_function_count(firmware->core);
    firmware->profile = must_alloc(firmware->function_count, sizeof *firmware->profile);
    return true;
}

bool firmware_open(struct machine *machine, struct error *error)
{
    const struct job *job = &machine->job;
    struct firmware *firmware = &machine->firmware;
    firmware->hal = devices_hal(machine);
    firmware->arena_size = os_arena_size(&job->config.os, affordable_address_space());
    firmware->arena = reserve(firmware->arena_size, error);
    struct os_mailbox *mailbox = firmware->mailbox = reserve(sizeof *mailbox, error);
    if (!firmware->arena || !mailbox)
        return false;
    mailbox->config = job->config.os;
    mailbox->arena_address = (uintptr_t)firmware->arena;
    mailbox->arena_size = firmware->arena_size;
    if (job->config.firmware_cpu == FIRMWARE_ON_RV64)
        return open_core(firmware, job, error);
    return !job->firmware ||
           fail_usage(error, "--firmware needs os.cpu=rv64, but a later setting makes it host");
}

void firmware_close(struct firmware *firmware)
{
    rv64_close(firmware->core);
    free(firmware->profile);
    if (firmware->arena)
        munmap(firmware->arena, firmware->arena_size);
    if (firmware->mailbox)
        munmap(firmware->mailbox, sizeof *firmware->mailbox);
}

static void run_firmware(struct machine *machine, enum os_entry entry, enum payment payment)
{
    struct firmware *firmware = &machine->firmware;
    struct error error;
    firmware->free = payment == FREE;
    bool timed = payment == CHARGED && !machine->job.untimed_rv64;
    if (!firmware->core)
        os_enter(firmware->mailbox, &firmware->hal, entry);
    else if (!rv64_enter(firmware->core, entry, timed, &error))
        machine_fail_here(machine, "%s", error.text);
    firmware->mailbox->reference_count = 0;
}

static void deliver_references(struct machine *machine)
{
    if (machine->firmware.mailbox->reference_count)
        run_firmware(machine, OS_ENTRY_REFERENCES, FREE);
}

void firmware_tally(struct machine *machine)
{
    deliver_references(machine);
    run_firmware(machine, OS_ENTRY_TALLY, FREE);
}

void firmware_feed(struct machine *machine, struct os_reference reference)
{
    struct os_mailbox *mailbox = machine->firmware.mailbox;
    mailbox->references[mailbox->reference_count++] = reference;
    if (mailbox->reference_count == OS_MAX_REFERENCES)
        deliver_references(machine);
}

static void report_failure(struct machine *machine, const struct os_failure *failure)
{
    char text[sizeof failure->text + 20 * COUNT_OF(failure->values)], *out = text;
    const char *at = failure->text, *end = at + strnlen(at, sizeof failure->text - 1);
    for (size_t used = 0; at < end;) {
        bool hexadecimal = strncmp(at, "{x}", 3) == 0;
        if (used < COUNT_OF(failure->values) && (hexadecimal || strncmp(at, "{}", 2) == 0)) {
            out += sprintf(out, hexadecimal ? "0x%" PRIx64 : "%" PRIu64, failure->values[used++]);
            at += 2 + hexadecimal;
        } else {
            *out++ = *at++;
        }
    }
    *out = '\0';
    machine_fail_here(machine, "%s", text);
}

static void check_frames(struct machine *machine)
{
    const struct os_gauges *gauges = &machine->firmware.mailbox->gauges;
    uint64_t frames = machine->job.config.os.machine.frames;
    if (gauges->free + gauges->resident + gauges->in_flight + gauges->tables != frames)
        machine_fail_here(
            machine,
            "self-check: the firmware has %" PRIu64 " free, %" PRIu64 " resident, %" PRIu64
            " in-flight and %" PRIu64 " table frames, which is not all %" PRIu64,
            gauges->free, gauges->resident, gauges->in_flight, gauges->tables, frames);
}

static void obey(struct machine *machine, enum os_entry entry)
{
    const struct os_mailbox *mailbox = machine->firmware.mailbox;
    const struct os_reply *reply = &mailbox->reply;
    if (reply->action == OS_STOP) {
        report_failure(machine, &mailbox->failure);
        return;
    }
    check_frames(machine);
    if (entry == OS_ENTRY_REFILL || entry == OS_ENTRY_BOOT)
        return;
    machine->idle = reply->action == OS_IDLE;
    if (machine->idle)
        return;
    if (reply->process < machine->process_count && machine->processes[reply->process]->cursor.trace)
        machine->current = machine->processes[reply->process];
    else
        machine_fail_here(machine, "the firmware runs process %u, which is not alive",
                          reply->process);
}

void firmware_enter(struct machine *machine, enum os_entry entry, enum payment payment)
{
    struct firmware *firmware = &machine->firmware;
    struct process *process = machine->current;
    const struct config *config = &machine->job.config;
    deliver_references(machine);
    firmware->mailbox->retired = process ? process->retired : 0;
    firmware->entered_at = machine_now(machine);

    uint64_t trap_time = payment == FREE            ? 0
                         : entry == OS_ENTRY_REFILL ? config->refill_trap_time
                                                    : config->trap_time;
    machine->engine->ops->spend(machine->engine, trap_time);
    EMIT(machine, EVENT_TRAP, trap_time, .entry = entry);
    run_firmware(machine, entry, payment);

    uint64_t cycles = machine_now(machine) - firmware->entered_at;
    if (process)
        process->tally.counters.cycles[PART_FIRMWARE] += cycles;
    EMIT(machine, EVENT_RETURN, cycles, .entry = entry);
    obey(machine, entry);
}

static int costlier_first(const void *left, const void *right)
{
    const struct function_cost *a = left, *b = right;
    return a->cycles != b->cycles ? (a->cycles < b->cycles ? 1 : -1) : strcmp(a->name, b->name);
}

struct function_cost *firmware_profile(const struct firmware *firmware, size_t *count)
{
    struct function_cost *functions = must_alloc(firmware->function_count + 1, sizeof *functions);
    *count = 0;
    for (size_t i = 0; i < firmware->function_count; i++)
        if (firmware->profile[i].instructions)
            functions[(*count)++] = firmware->profile[i];
    qsort(functions, *count, sizeof *functions, costlier_first);
    return functions;
}

void firmware_clear_profile(struct firmware *firmware)
{
    for (size_t i = 0; i < firmware->function_count; i++)
        firmware->profile[i] = (struct function_cost){0};
}
