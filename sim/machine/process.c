#include "sim/machine/process.h"

#include "sim/base/alloc.h"

#include <stdlib.h>

/* The firmware's timer may tick through a sleep, so an endless one would be a hang. */
enum { MAX_SLEEP_DAYS = 30 };
#define NANOSECONDS_A_SECOND 1000000000ULL

static bool is_skipping(const struct process *process)
{
    return process->cursor.index < process->skip;
}

static void make_call(struct machine *machine, const struct os_call *call)
{
    bool free = call->kind == OS_CALL_SPAWN || call->kind == OS_CALL_RESIDENT ||
                is_skipping(machine->current);
    machine->firmware.mailbox->call = *call;
    EMIT(machine, EVENT_CALL, 0, .call = call);
    firmware_enter(machine, OS_ENTRY_CALL, free ? FREE : CHARGED);
}

static void read_future(struct machine *machine, struct process *process, uint64_t number_in_trace)
{
    const struct job *job = &machine->job;
    uint64_t most = job->warmup + job->limit < job->limit ? UINT64_MAX : job->warmup + job->limit;
    struct future_scope scope = {process->skip, most, machine->page_shift,
                                 job->config.split_accesses};
    struct error error;
    struct trace *ahead = trace_reopen(machine->traces[process->trace], number_in_trace, &error);
    if (ahead) {
        process->future = future_open(ahead, &scope, &error);
        trace_close(ahead);
    }
    if (!process->future)
        machine_fail(machine, &error);
}

static struct process *add_process(struct machine *machine, size_t trace, struct trace *reader)
{
    struct process *process = must_alloc(1, sizeof *process);
    process->number = (uint32_t)machine->process_count;
    process->parent = OS_NONE;
    process->trace = trace;
    process->cursor.trace = reader;
    process->visiting[STREAM_FETCH] = process->visiting[STREAM_DATA] = UINT64_MAX;
    machine->processes[machine->process_count++] = process;
    machine->alive++;
    return process;
}

void processes_spawn(struct machine *machine)
{
    for (size_t i = 0; i < machine->trace_count && machine_goes_on(machine); i++) {
        struct process *process = add_process(machine, i, machine->traces[i]);
        process->skip = machine->job.skip;
        if (!machine->current)
            machine->current = process;
        if (machine_needs(machine, OS_NEEDS_NEXT_USE))
            read_future(machine, process, 0);
        make_call(machine, &(struct os_call){.kind = OS_CALL_SPAWN,
                                             .child = process->number,
                                             .file = catalog_new_file(&machine->catalog)});
    }
}

static void fork_process(struct machine *machine, uint64_t number_in_trace)
{
    const struct process *parent = machine->current;
    if (machine->process_count == OS_MAX_PROCESSES) {
        machine_fail_here(machine, "fork: a run can have no more than %d processes",
                          OS_MAX_PROCESSES);
        return;
    }
    struct error error;
    struct trace *reader = trace_reopen(machine->traces[parent->trace], number_in_trace, &error);
    if (!reader) {
        machine_fail(machine, &error);
        return;
    }
    struct process *child = add_process(machine, parent->trace, reader);
    child->parent = parent->number;
    child->layout = layout_copy(&parent->layout);
    if (machine_needs(machine, OS_NEEDS_NEXT_USE))
        read_future(machine, child, number_in_trace);
    make_call(machine, &(struct os_call){.kind = OS_CALL_FORK, .child = child->number});
}

static void sleep_process(struct machine *machine, uint64_t nanoseconds)
{
    if (nanoseconds > MAX_SLEEP_DAYS * 86400ULL * NANOSECONDS_A_SECOND) {
        machine_fail_here(machine, "a sleep can last no more than %d days", MAX_SLEEP_DAYS);
        return;
    }
    uint64_t cycles =
        (uint64_t)((__uint128_t)nanoseconds * machine->job.config.frequency / NANOSECONDS_A_SECOND);
    make_call(machine, &(struct os_call){.kind = OS_CALL_SLEEP, .cycles = cycles});
    if (machine->sleeping_until < machine_now(machine) + cycles)
        machine->sleeping_until = machine_now(machine) + cycles;
}

/* The machine owns the traces that it was given; a forked process owns its reader. */
static void stop_reading(struct process *process)
{
    if (process->parent != OS_NONE && process->cursor.trace)
        trace_close(process->cursor.trace);
    process->cursor.trace = NULL;
    future_close(process->future);
    process->future = NULL;
}

/* The run ends with its last instruction, so the last process's exit is no part of it. */
static void exit_process(struct machine *machine)
{
    stop_reading(machine->current);
    if (--machine->alive == 0)
        machine->state = MACHINE_ENDED;
    else
        make_call(machine, &(struct os_call){.kind = OS_CALL_EXIT});
}

static void follow_record(struct machine *machine, const struct trace_record *record)
{
    struct process *process = machine->current;
    if (record->kind == TRACE_FORK) {
        fork_process(machine, record->value);
    } else if (record->kind == TRACE_EXIT) {
        exit_process(machine);
    } else if (record->kind != TRACE_SLEEP) {
        process->call_count =
            layout_apply(&process->layout, &machine->catalog, record, process->calls);
        process->calls_made = 0;
    } else if (!is_skipping(process)) {
        sleep_process(machine, record->value);
    }
}

bool process_reaches_instruction(struct machine *machine)
{
    struct process *process = machine->current;
    if (process->calls_made < process->call_count) {
        make_call(machine, &process->calls[process->calls_made++]);
        return false;
    }
    switch (cursor_peek(&process->cursor)) {
    case CURSOR_INSTRUCTION:
        if (!is_skipping(process))
            return true;
        machine->results.skipped +=
            cursor_skip(&process->cursor, process->skip - process->cursor.index);
        break;
    case CURSOR_RECORD:
        follow_record(machine, cursor_take_record(&process->cursor));
        break;
    case CURSOR_END:
        machine->results.truncated |= trace_status(process->cursor.trace).truncated;
        exit_process(machine);
        break;
    case CURSOR_ERROR:
        machine_fail(machine, &process->cursor.error);
        break;
    }
    return false;
}

void process_close(struct process *process)
{
    stop_reading(process);
    layout_release(&process->layout);
    map_release(&process->tally.faults_per_instruction);
    free(process);
}
