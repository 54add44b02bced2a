/* Finds the instruction to blame for a crash. Unicorn itself knows only where its block began. */
#include "sim/base/units.h"
#include "sim/rv64/core.h"

#include <inttypes.h>

static uint32_t instruction_at(const struct rv64 *core, uint64_t pc)
{
    return meter_covers(&core->meter, pc, INSTRUCTION_BYTES)
               ? meter_mark_at(&core->meter, pc)->instruction
               : 0;
}

static uint64_t last_of_block(const struct rv64 *core)
{
    return core->block + (core->block_bytes - 1) / INSTRUCTION_BYTES * INSTRUCTION_BYTES;
}

/* The first crash is the one that is reported. */
static bool begin_crash(struct rv64 *core)
{
    bool first = !core->crashed;
    core->crashed = true;
    core->unicorn.emu_stop(core->cpu);
    return first;
}

static void blame(struct rv64 *core, uint64_t pc)
{
    fail_at(&core->crash, "the firmware fails at pc 0x%" PRIx64 " in %s", pc,
            meter_covers(&core->meter, pc, 1) ? meter_mark_at(&core->meter, pc)->function->name
                                              : "no code");
}

static uint64_t find_access(const struct rv64 *core, bool writes, uint64_t address)
{
    for (uint64_t pc = core->block; pc <= last_of_block(core); pc += INSTRUCTION_BYTES) {
        uint32_t instruction = instruction_at(core, pc);
        int base = base_register(instruction);
        if (opcode_of(instruction) == (writes ? OPCODE_STORE : OPCODE_LOAD) &&
            (base ? core_get(core, UC_RISCV_REG_X0 + base) : 0) +
                    (uint64_t)access_offset(instruction) ==
                address)
            return pc;
    }
    return core->block;
}

void crash_on_access(struct rv64 *core, bool writes, uint64_t address, const char *why)
{
    if (!begin_crash(core))
        return;
    fail(&core->crash, "it %s 0x%" PRIx64 ", %s", writes ? "writes" : "reads", address, why);
    blame(core, find_access(core, writes, address));
}

void crash_on_jump(struct rv64 *core, uint64_t address)
{
    if (!begin_crash(core))
        return;
    fail(&core->crash, "it jumps to 0x%" PRIx64 ", where there is no code", address);
    blame(core, last_of_block(core));
}

void crash_on_hang(struct rv64 *core)
{
    if (!begin_crash(core))
        return;
    fail(&core->crash, "it has not returned after %s instructions",
         format_count(core->meter.instructions - core->entered_at).text);
    blame(core, core->block);
}

void crash_on_stop(struct rv64 *core)
{
    if (!begin_crash(core))
        return;
    /* Unicorn has stepped past the instruction, unless it is a breakpoint. */
    uint64_t pc = core_get(core, UC_RISCV_REG_PC);
    if (pc != last_of_block(core) || instruction_at(core, pc) != EBREAK)
        pc -= INSTRUCTION_BYTES;
    uint32_t instruction = instruction_at(core, pc);
    fail(&core->crash, "%s",
         instruction == ECALL ? "an environment call, which nothing serves"
         : instruction == EBREAK
             ? "a breakpoint, which the compiler puts at a trap or a null pointer"
         : instruction == WFI  ? "it halts, but takes no interrupt until it returns"
         : instruction == MRET ? "mret must come straight after a write to a CSR"
                               : "an illegal instruction");
    blame(core, pc);
}
