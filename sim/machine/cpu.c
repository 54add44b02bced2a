#include "sim/machine/cpu.h"

#include <inttypes.h>
#include <string.h>

/* Far more than a sound firmware needs: beyond them it is going round in circles. */
enum { MAX_FAULTS_OF_AN_INSTRUCTION = 1 << 22, MAX_REFILLS_OF_A_PAGE = 16 };

static void add_loss(struct hotspot *hotspot, struct loss loss)
{
    hotspot->cycles += loss.cycles;
    hotspot->walks += loss.walks;
    hotspot->faults += loss.faults;
}

void cpu_blame(struct machine *machine, struct operand fetch, const uint8_t *code, uint64_t address,
               struct loss loss)
{
    const struct process *process = machine->current;
    struct hotspot *hotspot;
    if (fetch.size) {
        hotspot = hotspots_at(&machine->hot_instructions, process->number, fetch.address);
        add_loss(hotspot, loss);
        if (code && !hotspot->code_size && fetch.size <= sizeof hotspot->code)
            memcpy(hotspot->code, code, hotspot->code_size = fetch.size);
    }
    const struct range *region = ranges_find(&process->layout.regions, address, address);
    if (region) {
        hotspot = hotspots_at(&machine->hot_regions, process->number, region->origin);
        add_loss(hotspot, loss);
        hotspot->region = (enum trace_region)region->kind;
        hotspot->symbol.name = machine->catalog.names.texts[region->name];
    }
}

static void blame(struct machine *machine, uint64_t address, struct loss loss)
{
    const struct instruction *instruction = &machine->current->flight.instruction;
    struct operand fetch =
        instruction_is_fetched(instruction) ? instruction->operands[0] : (struct operand){0};
    cpu_blame(machine, fetch, instruction->code_size ? instruction->code : NULL, address, loss);
}

static uint64_t pages_of(const struct machine *machine, const struct operand *operand)
{
    return operand_pages(operand, machine->page_shift, machine->job.config.split_accesses);
}

static bool is_frontier(const struct flight *flight, struct piece piece)
{
    return piece.operand == flight->frontier.operand && piece.page == flight->frontier.page;
}

static void count_visit(struct process *process, const struct operand *operand, unsigned page_shift)
{
    uint64_t *visiting =
        &process->visiting[operand->access == ACCESS_FETCH ? STREAM_FETCH : STREAM_DATA];
    uint64_t page = operand->address >> page_shift;
    process->flight.opens_visit = page != *visiting;
    process->tally.counters.visits += page != *visiting;
    *visiting = page;
}

/* A visit's first access lasts until it has once been done. */
static void count_visit_time(struct process *process, unsigned operand, uint64_t cycles)
{
    if (process->flight.opens_visit && operand == process->flight.frontier.operand)
        process->tally.counters.visit_cycles += cycles;
}

static void translate(struct machine *machine, const struct access_event *access,
                      struct mmu_result *result)
{
    struct engine *engine = machine->engine;
    EMIT(machine, EVENT_TRANSLATE, 0, .access = *access);
    if (!is_watched(machine, EVENT_MMU_STEP)) {
        engine->ops->translate(engine, access->address, access->kind, result, NULL);
        return;
    }
    struct mmu_log log;
    log.count = 0;
    uint64_t time = machine_now(machine);
    engine->ops->translate(engine, access->address, access->kind, result, &log);
    for (const struct mmu_step *step = log.step; step < log.step + log.count; step++) {
        machine_emit(machine, (struct event){EVENT_MMU_STEP, 0, time, step->cycles, .step = *step});
        time += step->cycles;
    }
}

static void count_lookup(struct machine *machine, struct piece piece, uint64_t address,
                         const struct mmu_result *result)
{
    struct process *process = machine->current;
    struct flight *flight = &process->flight;
    bool first = is_frontier(flight, piece) && !flight->frontier_tried;
    flight->frontier_tried |= first;
    if (first && piece.page == 0)
        count_visit(process, &flight->instruction.operands[piece.operand], machine->page_shift);
    count_translation(&process->tally.counters, result, !first);
    count_visit_time(process, piece.operand, result->tlb_cycles + result->walk_cycles);
    if (result->walked)
        blame(machine, address, (struct loss){.cycles = result->walk_cycles, .walks = 1});
}

static bool refill(struct machine *machine, struct piece piece, struct access_event access)
{
    struct os_mailbox *mailbox = machine->firmware.mailbox;
    mailbox->trap.address = access.address;
    mailbox->trap.access = access.kind;
    firmware_enter(machine, OS_ENTRY_REFILL, CHARGED);

    uint64_t cycles = machine_now(machine) - machine->firmware.entered_at;
    machine->current->tally.counters.refills++;
    machine->current->tally.counters.refill_cycles += cycles;
    count_visit_time(machine->current, piece.operand, cycles);
    blame(machine, access.address, (struct loss){.cycles = cycles, .walks = 1});
    return mailbox->reply.refilled && machine_goes_on(machine);
}

/* False for a page fault. */
static bool find_frame(struct machine *machine, struct piece piece, struct access_event *access,
                       const struct mmu_result *translated)
{
    for (unsigned refills = 0; refills < MAX_REFILLS_OF_A_PAGE; refills++) {
        struct mmu_result fresh;
        const struct mmu_result *result = translated && refills == 0 ? translated : &fresh;
        if (result == &fresh)
            translate(machine, access, &fresh);
        count_lookup(machine, piece, access->address, result);
        access->physical = result->physical;
        if (result->outcome != MMU_NEEDS_REFILL)
            return result->outcome == MMU_TRANSLATED;
        if (!refill(machine, piece, *access))
            return false;
    }
    machine_fail_here(machine, "0x%" PRIx64 " still misses the TLB after each refill",
                      access->address);
    return false;
}

/* A trace gives an instruction's target only as the address of the next one. */
static struct os_operand jump_target(struct process *process)
{
    const struct instruction *instruction = &process->flight.instruction;
    if (!instruction_is_fetched(instruction) || cursor_peek(&process->cursor) != CURSOR_INSTRUCTION)
        return (struct os_operand){0};
    struct operand fetch = instruction->operands[0], next = cursor_next_fetch(&process->cursor);
    bool follows = next.address == fetch.address + fetch.size;
    return (struct os_operand){next.address, follows ? 0 : next.size, ACCESS_FETCH};
}

static void describe_fault(struct process *process, unsigned faulting, struct os_trap *trap)
{
    const struct flight *flight = &process->flight;
    trap->address = flight->fault.address;
    trap->access = flight->fault.access;
    trap->faulting = faulting;
    trap->first_pinned = flight->resume_at;
    trap->operand_count = flight->instruction.count;
    trap->jump = jump_target(process);
    for (unsigned i = 0; i < trap->operand_count; i++) {
        const struct operand *operand = &flight->instruction.operands[i];
        trap->operands[i] = (struct os_operand){operand->address, operand->size, operand->access};
    }
}

static void page_fault(struct machine *machine, unsigned operand, struct access_event access)
{
    const struct config *config = &machine->job.config;
    struct flight *flight = &machine->current->flight;
    unsigned address_bits = (unsigned)config->hardware.mmu.address_bits;
    if (!address_fits(address_bits, access.address))
        machine_fail_here(machine,
                          "address 0x%" PRIx64 " is too wide for a page table of %u bits; "
                          "raise mmu.address_bits to %u or more",
                          access.address, address_bits, address_width(access.address));
    if (flight->faults >= MAX_FAULTS_OF_AN_INSTRUCTION)
        machine_fail_here(machine,
                          "it has faulted %" PRIu64 " times, last at 0x%" PRIx64
                          ": the firmware makes no progress",
                          flight->faults, access.address);
    if (!machine->engine->ops->healthy(machine->engine, &machine->error))
        machine->state = MACHINE_FAILED; /* broken hardware would fault for ever */
    if (!machine_goes_on(machine))
        return;
    flight->resume_at = config->restart == RESTART_ACCESS ? operand : 0;
    flight->fault = (struct fault_event){.address = access.address, .access = access.kind};
    flight->fault_pending = true;
    flight->trapped_at = machine_now(machine);

    struct os_trap *trap = &machine->firmware.mailbox->trap;
    describe_fault(machine->current, operand, trap);
    for (unsigned i = 0; !config->split_accesses && i < trap->operand_count; i++)
        trap->operands[i].size = 1;
    if (!config->split_accesses && trap->jump.size)
        trap->jump.size = 1;
    firmware_enter(machine, OS_ENTRY_FAULT, CHARGED);
}

/* Moves past the frontier, and returns how soon its page is used again. */
static uint64_t advance_frontier(struct machine *machine)
{
    struct process *process = machine->current;
    struct flight *flight = &process->flight;
    struct piece *frontier = &flight->frontier;
    flight->frontier_tried = false;
    if (++frontier->page == pages_of(machine, &flight->instruction.operands[frontier->operand]))
        *frontier = (struct piece){frontier->operand + 1, 0};

    uint64_t next_use = OS_NONE;
    struct error error;
    if (process->future && !future_next(process->future, &next_use, &error))
        machine_fail(machine, &error);
    return next_use;
}

static void access_memory(struct machine *machine, struct piece piece,
                          const struct access_event *access)
{
    struct process *process = machine->current;
    uint64_t cycles = machine->job.config.hardware.memory.access_time;
    machine->engine->ops->access(machine->engine, access->physical, access->kind);
    process->tally.counters.cycles[PART_MEMORY] += cycles;
    count_visit_time(process, piece.operand, cycles);
    EMIT(machine, EVENT_MEMORY, cycles, .access = *access);
    if (!is_frontier(&process->flight, piece))
        return;
    uint64_t next_use = advance_frontier(machine);
    if (machine_needs(machine, OS_NEEDS_REFERENCES))
        firmware_feed(machine, (struct os_reference){
                                   (uint32_t)(access->physical >> machine->page_shift),
                                   (uint16_t)process->number, (uint16_t)access->kind, next_use});
}

static void retire(struct machine *machine)
{
    struct process *process = machine->current;
    struct flight *flight = &process->flight;
    struct counters *counters = &process->tally.counters;
    uint64_t cycles = machine->job.config.instruction_time;
    machine->engine->ops->spend(machine->engine, cycles);
    counters->cycles[PART_EXECUTE] += cycles;
    counters->instructions++;
    for (unsigned i = 0; i < flight->instruction.count; i++)
        counters->accesses[flight->instruction.operands[i].access]++;
    if (flight->faults)
        ++*map_at(&process->tally.faults_per_instruction, flight->faults);
    EMIT(machine, EVENT_RETIRE, cycles, .instruction = &flight->instruction);
    flight->active = false;
    process->retired++;
    machine->retired++;
}

void cpu_begin(struct process *process, unsigned done)
{
    struct flight *flight = &process->flight;
    cursor_take_instruction(&process->cursor, &flight->instruction);
    flight->active = true;
    flight->resume_at = done;
    flight->frontier = (struct piece){done, 0};
    flight->frontier_tried = false;
    flight->faults = 0;
}

void cpu_attempt(struct machine *machine, const struct mmu_result *translated)
{
    const struct flight *flight = &machine->current->flight;
    unsigned shift = machine->page_shift;
    EMIT(machine, EVENT_ATTEMPT, 0, .instruction = &flight->instruction);
    for (unsigned i = flight->resume_at; i < flight->instruction.count; i++) {
        const struct operand *operand = &flight->instruction.operands[i];
        struct access_event access = {.address = operand->address, .kind = operand->access};
        uint64_t pages = pages_of(machine, operand);
        for (struct piece piece = {i, 0}; piece.page < pages; piece.page++) {
            if (!find_frame(machine, piece, &access, translated)) {
                page_fault(machine, i, access);
                return;
            }
            translated = NULL;
            access_memory(machine, piece, &access);
            access.address = ((access.address >> shift) + 1) << shift;
        }
    }
    retire(machine);
}

/* If the entry that has just returned woke the process, all of that entry belongs to the fault. */
static uint64_t fault_end(const struct machine *machine, const struct os_fault_outcome *outcome)
{
    uint64_t trapped_at = machine->current->flight.trapped_at;
    uint64_t woken_at = outcome->runnable_at > trapped_at ? outcome->runnable_at : trapped_at;
    return woken_at >= machine->firmware.entered_at ? machine_now(machine) : woken_at;
}

static void count_fault(struct machine *machine, uint64_t cycles)
{
    struct process *process = machine->current;
    struct counters *counters = &process->tally.counters;
    struct flight *flight = &process->flight;
    flight->faults++;
    ++*(flight->fault.major ? &counters->major_faults : &counters->minor_faults);
    counters->faults[flight->fault.kind]++;
    counters->fault_cycles += cycles;
    count_visit_time(process, flight->frontier.operand, cycles);
    blame(machine, flight->fault.address, (struct loss){.cycles = cycles, .faults = 1});
}

/* A fault that began in the warm-up is counted whole, but observers see no time before its end. */
static void emit_fault(struct machine *machine, uint64_t end)
{
    const struct flight *flight = &machine->current->flight;
    uint64_t start =
        flight->trapped_at > machine->counted_from ? flight->trapped_at : machine->counted_from;
    machine_emit(machine, (struct event){EVENT_FAULT, 0, start, end > start ? end - start : 0,
                                         .fault = flight->fault});
}

void cpu_resume(struct machine *machine)
{
    struct process *process = machine->current;
    struct flight *flight = &process->flight;
    if (!flight->fault_pending)
        return;
    const struct os_fault_outcome *outcome =
        &machine->firmware.mailbox->processes[process->number].fault;
    if (outcome->kind >= OS_FAULT_KINDS) {
        machine_fail_here(machine, "the firmware gives its fault no known kind");
        return;
    }
    uint64_t end = fault_end(machine, outcome);
    flight->fault_pending = false;
    flight->fault.kind = (enum os_fault_kind)outcome->kind;
    flight->fault.major = outcome->major;
    count_fault(machine, end - flight->trapped_at);
    if (is_watched(machine, EVENT_FAULT))
        emit_fault(machine, end);
    if (outcome->kind != OS_FAULT_PROTECTION && outcome->kind != OS_FAULT_UNMAPPED)
        return;
    /* The rest of the instruction is abandoned: its next attempt only retires it. */
    while (flight->frontier.operand < flight->instruction.count)
        advance_frontier(machine);
    flight->resume_at = flight->instruction.count;
}
