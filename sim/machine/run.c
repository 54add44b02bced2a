/* The processor's outermost loop: interrupts, idling, warm-up, pauses and the end. */
#include "sim/base/clock.h"
#include "sim/machine/cpu.h"
#include "sim/machine/process.h"
#include "sim/machine/shortcut.h"

#include <inttypes.h>

enum { MAX_FRUITLESS_INTERRUPTS = 1 << 23 };

static bool is_cancelled(const struct machine *machine)
{
    return machine->job.cancel && *machine->job.cancel;
}

static bool can_run(const struct machine *machine)
{
    return machine_goes_on(machine) && !machine->idle;
}

static void interrupt(struct machine *machine, enum os_entry entry)
{
    firmware_enter(machine, entry, CHARGED);
    if (can_run(machine))
        cpu_resume(machine);
}

static void take_interrupts(struct machine *machine)
{
    unsigned raised = machine->engine->ops->interrupts(machine->engine);
    if (raised & INTERRUPT_DISK)
        interrupt(machine, OS_ENTRY_DISK);
    if (raised & INTERRUPT_TIMER && machine_goes_on(machine))
        interrupt(machine, OS_ENTRY_TIMER);
}

static void wait_for_interrupt(struct machine *machine)
{
    uint64_t start = machine_now(machine);
    bool has_reason = start < machine->sleeping_until || machine->firmware.transfers_queued;
    machine->fruitless_interrupts += !has_reason;
    if (machine->fruitless_interrupts > MAX_FRUITLESS_INTERRUPTS ||
        !machine->engine->ops->idle(machine->engine)) {
        machine_fail_here(machine, "every process waits, and the firmware will never wake one");
        return;
    }
    uint64_t cycles = machine_now(machine) - start;
    struct counters *counters = &machine->current->tally.counters;
    counters->cycles[PART_IDLE] += cycles;
    counters->thrash_cycles += machine->firmware.mailbox->reply.stalled ? cycles : 0;
    EMIT(machine, EVENT_IDLE, cycles, .process = 0);
}

static void start_instructions(struct machine *machine)
{
    if (machine->shortcut && shortcut_run(machine))
        return;
    cpu_begin(machine->current, 0);
    cpu_attempt(machine, NULL);
}

/* Every round of interrupts is followed by a step, so that a slow handler starves nobody. */
static void step(struct machine *machine)
{
    machine->fruitless_interrupts = 0;
    if (machine->current->flight.active)
        cpu_attempt(machine, NULL);
    else if (process_reaches_instruction(machine))
        start_instructions(machine);
    if (can_run(machine) && machine->current->flight.fault_pending)
        cpu_resume(machine);
}

static void run_processor(void *context)
{
    struct machine *machine = context;
    if (machine->process_count == 0)
        processes_spawn(machine);
    while (machine_goes_on(machine) && machine->retired < machine->pause_at) {
        if (is_cancelled(machine))
            return;
        if (machine->idle)
            wait_for_interrupt(machine);
        if (machine_goes_on(machine))
            take_interrupts(machine);
        if (can_run(machine))
            step(machine);
        if (machine_now(machine) >= TIME_LIMIT)
            machine_fail_here(machine, "simulated time has reached 2^62 cycles");
    }
}

static void end_warmup(void *context)
{
    struct machine *machine = context;
    firmware_tally(machine);
    machine->warm = true;
    machine->counted_from = machine_now(machine);
    hotspots_clear(&machine->hot_instructions);
    hotspots_clear(&machine->hot_regions);
    firmware_clear_profile(&machine->firmware);
    for (size_t i = 0; i < machine->process_count; i++) {
        struct process *process = machine->processes[i];
        map_release(&process->tally.faults_per_instruction);
        process->tally = (struct tally){0};
        process->warmup_counters = machine->firmware.mailbox->processes[i].counters;
        process->flight.faults = 0;
    }
}

/* The parts come from the MMU's answers and the total from the engine's clock. */
static void check_cycles(struct machine *machine)
{
    uint64_t parts = 0, total = machine_now(machine) - machine->counted_from;
    for (size_t i = 0; i < machine->process_count; i++)
        parts += counters_cycles(&machine->processes[i]->tally.counters);
    if (parts == total || machine->state == MACHINE_FAILED)
        return;
    machine->state = MACHINE_FAILED;
    fail(&machine->error,
         "self-check: the parts of the run add up to %" PRIu64 " cycles, but %" PRIu64
         " have passed",
         parts, total);
}

/* Processes wait side by side, so this sum can far exceed the length of the run. */
static void check_fault_time(struct machine *machine)
{
    __uint128_t sum = 0;
    for (size_t i = 0; i < machine->process_count; i++)
        sum += machine->processes[i]->tally.counters.fault_cycles;
    if (sum < TIME_LIMIT)
        return;
    machine->state = MACHINE_FAILED;
    fail(&machine->error, "the faults of all processes together have lasted 2^62 cycles or more");
}

static void end_run(void *machine)
{
    firmware_tally(machine);
    check_cycles(machine);
    check_fault_time(machine);
}

static uint64_t add_saturating(uint64_t a, uint64_t b)
{
    return a + b < a ? UINT64_MAX : a + b;
}

static void run_until(struct machine *machine, uint64_t pause_at, uint64_t end_of_phase)
{
    machine->pause_at = pause_at < end_of_phase ? pause_at : end_of_phase;
    machine->engine->ops->execute(machine->engine, run_processor, machine);
    if (is_cancelled(machine)) {
        /* Ctrl-C also stops whatever writes to our pipe, so a trace's error is no news. */
        machine->state = MACHINE_ENDED;
        machine->results.partial = true;
    }
}

enum machine_state machine_run(struct machine *machine, uint64_t instructions, struct error *error)
{
    const struct job *job = &machine->job;
    struct engine *engine = machine->engine;
    uint64_t pause_at = add_saturating(machine->retired, instructions);
    uint64_t end = add_saturating(job->warmup, job->limit);
    double started = wall_seconds();

    if (machine_goes_on(machine) && !machine->warm) {
        run_until(machine, pause_at, job->warmup);
        if (machine->retired == job->warmup || machine->state == MACHINE_ENDED)
            engine->ops->execute(engine, end_warmup, machine);
    }
    if (machine_goes_on(machine) && machine->warm)
        run_until(machine, pause_at, end);
    if (machine_goes_on(machine) && machine->retired == end)
        machine->state = MACHINE_ENDED;
    if (machine->state == MACHINE_ENDED)
        engine->ops->execute(engine, end_run, machine);
    if (!engine->ops->healthy(engine, &machine->error))
        machine->state = MACHINE_FAILED;

    machine->results.wall_seconds += wall_seconds() - started;
    if (machine->state == MACHINE_FAILED)
        *error = machine->error;
    return machine->state;
}
