/* How every part of a machine reports: to its observers, and when it cannot go on. */
#include "sim/machine/state.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void machine_fail(struct machine *machine, const struct error *error)
{
    if (!machine_goes_on(machine))
        return;
    machine->state = MACHINE_FAILED;
    machine->error = *error;
}

void machine_fail_here(struct machine *machine, const char *format, ...)
{
    struct error error = {STATUS_FAILED, ""};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.text, sizeof error.text, format, arguments);
    va_end(arguments);

    const struct process *process = machine->current;
    if (process) {
        uint64_t index = process->cursor.index - process->flight.active;
        const char *name = trace_status(machine->traces[process->trace]).name;
        if (machine->process_count > 1)
            fail_at(&error, "%s: process %u, instruction %" PRIu64, name, process->number, index);
        else
            fail_at(&error, "%s: instruction %" PRIu64, name, index);
    }
    machine_fail(machine, &error);
}

void machine_emit(struct machine *machine, struct event event)
{
    event.process = machine->current ? machine->current->number : 0;
    for (size_t i = 0; i < machine->observer_count && machine_goes_on(machine); i++) {
        const struct observer *observer = &machine->observers[i];
        struct error error;
        if (observer->events & EVENT_BIT(event.kind) &&
            !observer->see(observer->context, &event, &error))
            machine_fail_here(machine, "%s", error.text);
    }
}

void machine_watch(struct machine *machine, struct observer observer)
{
    if (machine->observer_count == MACHINE_MAX_OBSERVERS)
        abort();
    machine->observers[machine->observer_count++] = observer;
    machine->watched |= observer.events;
}

void machine_unwatch(struct machine *machine, const void *context)
{
    size_t count = machine->observer_count;
    machine->observer_count = 0;
    machine->watched = 0;
    for (size_t i = 0; i < count; i++)
        if (machine->observers[i].context != context)
            machine_watch(machine, machine->observers[i]);
}
