/* Builds the core, and takes its traps. */
#include "sim/rv64/core.h"

#include "os/rv64/addresses.h"
#include "sim/base/alloc.h"

#include <stdlib.h>

_Static_assert(RV64_CAUSE_REFILL == OS_ENTRY_REFILL, "trap.S must know a refill");

static void set(const struct rv64 *core, int name, uint64_t value)
{
    core->unicorn.reg_write(core->cpu, name, &value);
}

static void on_block(uc_engine *cpu, uint64_t address, uint32_t bytes, void *context)
{
    struct rv64 *core = context;
    if (!meter_covers(&core->meter, address, bytes) || address % INSTRUCTION_BYTES != 0) {
        crash_on_jump(core, address);
        return;
    }
    const struct meter_mark *mark = meter_mark_at(&core->meter, address);
    core->block = address;
    core->block_bytes = bytes;
    meter_count(&core->meter, mark, bytes);
    /* A write to a CSR has ended the block before it. Executing it would empty Unicorn's TLB. */
    if (mark->instruction == MRET) {
        core->returned = true;
        core->unicorn.emu_stop(cpu);
    } else if (core->meter.instructions > core->give_up_at) {
        crash_on_hang(core);
    }
}

static void on_exception(uc_engine *cpu, uint32_t cause, void *core)
{
    (void)cpu;
    (void)cause;
    crash_on_stop(core);
}

static bool run(struct rv64 *core, uint64_t start, uint64_t patience, struct error *error)
{
    core->returned = false;
    core->block = start;
    core->block_bytes = INSTRUCTION_BYTES;
    core->entered_at = core->meter.instructions;
    core->give_up_at = core->entered_at + patience;
    /* Naming an end address here would cost 2 us a trap; on_block stops the core instead. */
    core->unicorn.emu_start(core->cpu, start, 0, 0, 0);
    if (!core->returned)
        crash_on_stop(core);
    meter_pay(&core->meter, &core->setup);
    if (core->crashed)
        *error = core->crash;
    return !core->crashed;
}

/*
 * The instructions after which an entry counts as endless. A sound one may go over every frame,
 * fill every frame, or take apart all that the entries before it have built.
 */
static uint64_t patience(const struct rv64 *core, enum os_entry entry)
{
    const struct os_call *call = &core->setup.mailbox->call;
    bool fills =
        entry == OS_ENTRY_CALL && (call->kind == OS_CALL_LOCK || call->kind == OS_CALL_RESIDENT);
    return 10000000 + core->frames * (fills ? 10000 : 200) + core->meter.instructions;
}

/* Nothing else would notice, since the trace's program has no registers. */
static bool run_checking_registers(struct rv64 *core, struct error *error)
{
    const uint64_t pattern = 0x5a5a5a5a5a5a5a00;
    for (int n = 1; n < 32; n++)
        set(core, UC_RISCV_REG_X0 + n, pattern + (unsigned)n);
    if (!run(core, core->trap_vector, patience(core, OS_ENTRY_BOOT), error))
        return false;
    for (int n = 1; n < 32; n++)
        if (core_get(core, UC_RISCV_REG_X0 + n) != pattern + (unsigned)n)
            return fail(error, "the firmware's trap entry does not restore register x%d", n);
    return true;
}

bool rv64_enter(struct rv64 *core, enum os_entry entry, bool timed, struct error *error)
{
    if (core->crashed) {
        *error = core->crash;
        return false;
    }
    core->timed = timed;
    set(core, UC_RISCV_REG_MCAUSE, entry);
    if (entry != OS_ENTRY_BOOT)
        return run(core, core->trap_vector, patience(core, entry), error);
    if (!run(core, core->image.entry, patience(core, entry), error))
        return false;
    core->trap_vector = core_get(core, UC_RISCV_REG_MTVEC);
    return run_checking_registers(core, error);
}

uc_err core_hook(struct rv64 *core, int kinds, void *callback)
{
    /* An empty range stands for every address. */
    return core->unicorn.hook_add(core->cpu, &(uc_hook){0}, kinds, callback, core, 1, 0);
}

static bool start_cpu(struct rv64 *core, struct error *error)
{
    uc_err status = core->unicorn.open(UC_ARCH_RISCV, UC_MODE_RISCV64, &core->cpu);
    if (!status)
        status = bus_attach(core);
    if (!status)
        status = ram_attach(core);
    if (!status)
        status = core_hook(core, UC_HOOK_BLOCK, on_block);
    if (!status)
        status = core_hook(core, UC_HOOK_INTR, on_exception);
    return !status ||
           fail(error, "os.cpu: Unicorn cannot start: %s", core->unicorn.strerror(status));
}

struct rv64 *rv64_open(const struct rv64_setup *setup, struct error *error)
{
    struct rv64 *core = must_alloc(1, sizeof *core);
    core->setup = *setup;
    core->frames = setup->mailbox->config.machine.frames;
    if (image_read(&core->image, setup->path, error) && unicorn_load(&core->unicorn, error) &&
        start_cpu(core, error)) {
        meter_init(&core->meter, &core->image, &setup->costs);
        return core;
    }
    rv64_close(core);
    return NULL;
}

void rv64_close(struct rv64 *core)
{
    if (!core)
        return;
    if (core->cpu)
        core->unicorn.close(core->cpu);
    meter_release(&core->meter);
    image_release(&core->image);
    free(core);
}

size_t rv64_function_count(const struct rv64 *core)
{
    return core->meter.function_count;
}
