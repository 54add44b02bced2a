#include "sim/machine/devices.h"

#include "sim/machine/state.h"

static uint64_t charge(struct machine *machine, uint64_t cycles)
{
    if (machine->firmware.free)
        return 0;
    machine->engine->ops->spend(machine->engine, cycles);
    return cycles;
}

static struct mmu_result write_engine(struct machine *machine, unsigned number, uint64_t value)
{
    struct mmu_result result = {0};
    machine->engine->ops->write_register(machine->engine, number, value, &result, NULL);
    return result;
}

static void write_mmu(struct machine *machine, unsigned number, uint64_t value)
{
    struct mmu_result result = write_engine(machine, number, value);
    if (number == REG_MMU_ROOT)
        machine->firmware.mmu_root = value;
    if (number == REG_MMU_ADDRESS)
        machine->firmware.mmu_address = value;
    if (!machine->current)
        return;
    struct counters *counters = &machine->current->tally.counters;
    counters->pte_reads += result.reads;
    counters->pte_writes += result.writes;
    if (number == REG_MMU_FILL && result.reads)
        EMIT(machine, EVENT_FILL, result.tlb_cycles + result.walk_cycles, .entry = OS_ENTRY_REFILL);
    if (number != REG_MMU_FLUSH)
        return;
    counters->flushes++;
    EMIT(machine, EVENT_FLUSH, result.tlb_cycles + result.walk_cycles,
         .flush = {(unsigned)value, machine->firmware.mmu_address});
}

static void write_disk(struct machine *machine, unsigned number, uint64_t value)
{
    struct transfer_event *transfer = &machine->firmware.transfer;
    write_engine(machine, number, value);
    if (number == REG_DISK_BYTES) {
        transfer->bytes = value;
    } else if (number == REG_DISK_TAG) {
        transfer->tag = value;
    } else if (number == REG_DISK_START && machine->current) {
        struct counters *counters = &machine->current->tally.counters;
        ++*(value & DISK_WRITE ? &counters->disk_writes : &counters->disk_reads);
        machine->firmware.transfers_queued++;
        transfer->command = (unsigned)value;
        EMIT(machine, EVENT_DISK_START, 0, .transfer = *transfer);
    }
}

static uint64_t move_time(const struct config *config, const struct move *move)
{
    if (move->mode != MOVE_NOW)
        return 0;
    uint64_t bandwidth = move->from.space == SPACE_ZERO         ? config->zero_bandwidth
                         : move->from.space == SPACE_COMPRESSED ? config->expand_bandwidth
                         : move->to.space == SPACE_COMPRESSED   ? config->compress_bandwidth
                                                                : config->copy_bandwidth;
    return transfer_cycles(config->hardware.mmu.page_size, bandwidth, config->frequency);
}

static void write_mover(struct machine *machine, unsigned number, uint64_t value)
{
    struct move *move = &machine->firmware.move;
    if (number == REG_MOVE_FROM_SPACE) {
        move->from.space = value;
    } else if (number == REG_MOVE_FROM) {
        move->from.index = value;
    } else if (number == REG_MOVE_TO_SPACE) {
        move->to.space = value;
    } else if (number == REG_MOVE_TO) {
        move->to.index = value;
    } else {
        move->mode = (enum move_mode)value;
        bool has_time = machine_now(machine) < TIME_LIMIT; /* one trap can move many pages */
        uint64_t cycles = has_time ? charge(machine, move_time(&machine->job.config, move)) : 0;
        EMIT(machine, EVENT_MOVE, cycles, .move = *move);
    }
}

static void write_probe(struct machine *machine, unsigned number, uint64_t value)
{
    struct note_event *note = &machine->firmware.note;
    if (number == REG_PROBE_PROCESS) {
        note->process = value;
    } else if (number == REG_PROBE_ADDRESS) {
        note->address = value;
    } else if (number == REG_PROBE_VALUE) {
        note->value = value;
    } else if (value < OS_NOTES) {
        note->kind = (enum os_note)value;
        EMIT(machine, EVENT_NOTE, 0, .note = *note);
    }
}

static void write_register(void *machine, unsigned number, uint64_t value)
{
    switch (register_device(number)) {
    case DEVICE_MMU:
        write_mmu(machine, number, value);
        break;
    case DEVICE_DISK:
        write_disk(machine, number, value);
        break;
    case DEVICE_TIMER:
        write_engine(machine, number, value);
        break;
    case DEVICE_MOVER:
        write_mover(machine, number, value);
        break;
    case DEVICE_PROBE:
        write_probe(machine, number, value);
        break;
    }
}

static uint64_t read_register(void *host, unsigned number)
{
    struct machine *machine = host;
    uint64_t value = machine->engine->ops->read_register(machine->engine, number);
    if (number == REG_DISK_DONE && value != DISK_NO_TAG) {
        machine->firmware.transfers_queued--;
        EMIT(machine, EVENT_DISK_DONE, 0, .transfer = {.tag = value});
    }
    return value;
}

static uint64_t load(void *host, uint64_t physical, unsigned bytes)
{
    struct engine *engine = ((struct machine *)host)->engine;
    return engine->ops->load(engine, physical, bytes);
}

static void store(void *host, uint64_t physical, unsigned bytes, uint64_t value)
{
    struct engine *engine = ((struct machine *)host)->engine;
    engine->ops->store(engine, physical, bytes, value);
}

static void work(void *host, enum os_work kind, uint64_t count)
{
    struct machine *machine = host;
    uint64_t cycles = charge(machine, machine->job.config.work_cost[kind] * count);
    EMIT(machine, EVENT_WORK, cycles, .work = {kind, count});
}

void devices_executed(void *host, size_t function, const struct function_cost *cost)
{
    struct machine *machine = host;
    if (machine->firmware.free)
        return;
    uint64_t cycles = machine->job.untimed_rv64 ? 0 : charge(machine, cost->cycles);
    EMIT(machine, EVENT_EXECUTE, cycles, .function = *cost);
    if (!machine->current)
        return;
    struct function_cost *sum = &machine->firmware.profile[function];
    *sum = (struct function_cost){cost->name, sum->instructions + cost->instructions,
                                  sum->cycles + cycles};
    machine->current->tally.counters.firmware_instructions += cost->instructions;
}

struct hal devices_hal(struct machine *machine)
{
    return (struct hal){read_register, write_register, load, store, work, machine};
}
