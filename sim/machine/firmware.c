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

bool firmware_open(struct machine *machine, struct error *error)
{
    struct firmware *firmware = &machine->firmware;
    struct os_mailbox *mailbox = firmware->mailbox = must_alloc(1, sizeof *mailbox);
    firmware->hal = devices_hal(machine);
    mailbox->config = machine->job.config.os;
    uint64_t size = os_arena_size(&mailbox->config);
    void *arena = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (arena == MAP_FAILED)
        return fail(error, "cannot reserve %s of the host's address space for the firmware: %s",
                    format_rounded_size(size).text, strerror(errno));
    /* The arena is touched sparsely, so huge pages would multiply what it costs the host. */
    madvise(arena, size, MADV_NOHUGEPAGE);
    mailbox->arena_address = (uintptr_t)arena;
    mailbox->arena_size = size;
    return true;
}

void firmware_close(struct firmware *firmware)
{
    struct os_mailbox *mailbox = firmware->mailbox;
    if (mailbox && mailbox->arena_size)
        munmap((void *)(uintptr_t)mailbox->arena_address, mailbox->arena_size);
    free(mailbox);
}

static void run_firmware(struct firmware *firmware, enum os_entry entry, enum payment payment)
{
    firmware->free = payment == FREE;
    os_enter(firmware->mailbox, &firmware->hal, entry);
}

static void deliver_references(struct firmware *firmware)
{
    if (firmware->mailbox->reference_count == 0)
        return;
    run_firmware(firmware, OS_ENTRY_REFERENCES, FREE);
    firmware->mailbox->reference_count = 0;
}

void firmware_tally(struct machine *machine)
{
    deliver_references(&machine->firmware);
    run_firmware(&machine->firmware, OS_ENTRY_TALLY, FREE);
}

void firmware_feed(struct machine *machine, struct os_reference reference)
{
    struct os_mailbox *mailbox = machine->firmware.mailbox;
    mailbox->references[mailbox->reference_count++] = reference;
    if (mailbox->reference_count == OS_MAX_REFERENCES)
        deliver_references(&machine->firmware);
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
    deliver_references(firmware);
    firmware->mailbox->retired = process ? process->retired : 0;
    firmware->entered_at = machine_now(machine);

    uint64_t trap_time = payment == FREE            ? 0
                         : entry == OS_ENTRY_REFILL ? config->refill_trap_time
                                                    : config->trap_time;
    machine->engine->ops->spend(machine->engine, trap_time);
    EMIT(machine, EVENT_TRAP, trap_time, .entry = entry);
    run_firmware(firmware, entry, payment);

    uint64_t cycles = machine_now(machine) - firmware->entered_at;
    if (process)
        process->tally.counters.cycles[PART_FIRMWARE] += cycles;
    EMIT(machine, EVENT_RETURN, cycles, .entry = entry);
    obey(machine, entry);
}
