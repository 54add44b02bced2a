#include "sim/machine/shortcut.h"

#include "sim/base/alloc.h"
#include "sim/engine/fast.h"
#include "sim/machine/cpu.h"
#include "sim/machine/memo.h"
#include "sim/machine/references.h"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(condition, 0)

struct shortcut {
    struct memo memo;
    struct fast_engine *fast;
    enum tlb_id tlb[STREAMS];
    uint64_t hit_time[STREAMS]; /* a lookup and the access */
    uint64_t instruction_time;
};

/*
 * A dash counts every access as a first-level hit. One that is not puts the difference straight
 * into the process's counters.
 */
struct dash {
    const struct trace_block *const *block; /* the next, or the one in which the dash stopped */
    const uint64_t *addresses;              /* that block's */
    uint64_t time_left;                     /* to the next interrupt, once that block is paid for */
    uint64_t clock; /* for the stamps of both TLBs, of which only the order matters */
    uint64_t visiting[STREAMS], visits[STREAMS];
    uint64_t instructions, fetches, stores, modifies; /* of whole blocks */
};

/* An access within a block: slot `slot`, or with BLOCK_FETCH, the first instruction's fetch. */
enum { BLOCK_FETCH = -1 };

/* Where a dash stopped within a block, for the processor to go on from. */
struct handover {
    bool needed;
    int slot;
    bool translated;
    struct mmu_result result;
};

struct shortcut *shortcut_open(struct machine *machine)
{
    const struct config *config = &machine->job.config;
    const struct mmu_config *mmu = &config->hardware.mmu;
    struct fast_engine *fast = as_fast_engine(machine->engine);
    if (!fast || mmu->tlb[TLB_L1D].entries == 0)
        return NULL;
    struct shortcut *shortcut = must_alloc(1, sizeof *shortcut);
    memo_attach(&shortcut->memo, &fast->mmu);
    shortcut->fast = fast;
    shortcut->instruction_time = config->instruction_time;
    for (unsigned stream = 0; stream < STREAMS; stream++) {
        enum tlb_id id = mmu_first_level(mmu, stream == STREAM_FETCH ? ACCESS_FETCH : ACCESS_LOAD);
        shortcut->tlb[stream] = id;
        shortcut->hit_time[stream] = mmu->tlb[id].latency + config->hardware.memory.access_time;
    }
    return shortcut;
}

static void set_tlb_clocks(const struct shortcut *shortcut, uint64_t clock)
{
    for (unsigned stream = 0; stream < STREAMS; stream++)
        shortcut->fast->mmu.tlb[shortcut->tlb[stream]].clock = clock;
}

static uint64_t latest_tlb_clock(const struct shortcut *shortcut)
{
    const struct tlb *tlbs = shortcut->fast->mmu.tlb;
    return tlbs[TLB_L1I].clock > tlbs[TLB_L1D].clock ? tlbs[TLB_L1I].clock : tlbs[TLB_L1D].clock;
}

/* Of the instruction that holds `slot`, the first slot. */
static int first_slot_of(const struct trace_block *block, int slot, unsigned instruction)
{
    while (slot > 0 && block->slots[slot - 1].instruction == instruction)
        slot--;
    return slot;
}

/*
 * A block's fetches are stamped once, at its start. Where they share a TLB with data, this moves
 * that stamp to where the instruction's fetch belongs: just ahead of its own slots before `end`.
 */
static uint64_t reorder_stamps(const struct machine *machine, const struct trace_block *block,
                               const uint64_t *addresses, unsigned instruction, int end,
                               uint64_t clock)
{
    struct memo *memo = &machine->shortcut->memo;
    *memo_place(memo, block->pc >> machine->page_shift, ACCESS_FETCH)->stamp = ++clock;
    for (int slot = first_slot_of(block, end, instruction); slot < end; slot++)
        *memo_place(memo, addresses[slot] >> machine->page_shift, block->slots[slot].kind)->stamp =
            ++clock;
    return clock;
}

static void blame_walk(struct machine *machine, const struct trace_block *block, int slot,
                       uint64_t address, uint64_t cycles)
{
    struct operand fetch = {0};
    if (block->bytes) {
        struct trace_fetch own = block->fetches[slot < 0 ? 0 : block->slots[slot].instruction];
        fetch = (struct operand){block->pc + own.offset, own.size, ACCESS_FETCH};
    }
    cpu_blame(machine, fetch, block->code ? block->code + (fetch.address - block->pc) : NULL,
              address, (struct loss){.cycles = cycles, .walks = 1});
}

/* Asks the MMU about an access that the memo does not know. False if the dash must stop at it. */
static __attribute__((noinline)) bool take_miss(struct machine *machine, struct dash *dash,
                                                int slot, struct handover *handover)
{
    struct shortcut *shortcut = machine->shortcut;
    const struct trace_block *block = *dash->block;
    enum stream stream = slot == BLOCK_FETCH ? STREAM_FETCH : STREAM_DATA;
    unsigned access = slot == BLOCK_FETCH ? ACCESS_FETCH : block->slots[slot].kind;
    uint64_t first = slot == BLOCK_FETCH ? block->pc : dash->addresses[slot];
    uint64_t last =
        first + (slot == BLOCK_FETCH ? block->bytes - 1U : block->slots[slot].last_byte);
    uint64_t page = first >> machine->page_shift;
    handover->slot = slot;
    handover->translated = false;

    /* In a shared TLB, data might push out the entry that the block's other fetches rely on. */
    bool shared = shortcut->tlb[STREAM_FETCH] == TLB_L1D && block->bytes && slot != BLOCK_FETCH;
    if (shared)
        dash->clock = reorder_stamps(machine, block, dash->addresses,
                                     block->slots[slot].instruction, slot, dash->clock);
    if (page != last >> machine->page_shift)
        return false;

    struct mmu_result *result = &handover->result;
    uint64_t address = slot == BLOCK_FETCH ? first + block->fetches[0].offset : first;
    set_tlb_clocks(shortcut, dash->clock);
    mmu_translate(&shortcut->fast->mmu, address, access, result, NULL);
    dash->clock = latest_tlb_clock(shortcut);
    handover->translated = true;
    if (result->outcome != MMU_TRANSLATED)
        return false;
    memo_learn(&shortcut->memo, page, access);

    enum tlb_id id = shortcut->tlb[stream];
    uint64_t latency = shortcut->fast->mmu.config.tlb[id].latency;
    uint64_t extra = result->tlb_cycles + result->walk_cycles - latency;
    if (extra >= dash->time_left || shared)
        return false;
    dash->time_left -= extra;
    shortcut->fast->now += extra;

    struct counters *counters = &machine->current->tally.counters;
    count_translation(counters, result, false);
    counters->tlb[id].lookups--;
    counters->cycles[PART_TLB] -= latency;
    if (page != dash->visiting[stream])
        counters->visit_cycles += extra;
    if (result->walked)
        blame_walk(machine, block, slot, address, result->walk_cycles);
    return true;
}

/* Through a copy, so that the hot loop's own dash needs no address and stays in registers. */
static ALWAYS_INLINE bool gets_past_miss(struct machine *machine, struct dash *dash, int slot,
                                         struct handover *handover)
{
    struct dash copy = *dash;
    handover->needed = !take_miss(machine, &copy, slot, handover);
    dash->clock = copy.clock;
    dash->time_left = copy.time_left;
    return !handover->needed;
}

static ALWAYS_INLINE bool touch(struct machine *machine, struct memo *memo, unsigned shift,
                                struct dash *dash, int slot, uint64_t address, unsigned last_byte,
                                unsigned access, struct handover *handover)
{
    enum stream stream = slot == BLOCK_FETCH ? STREAM_FETCH : STREAM_DATA;
    uint64_t page = address >> shift;
    const struct memo_hit *hit = memo_place(memo, page, access);
    if (UNLIKELY(hit->page != (address + last_byte) >> shift)) {
        if (!gets_past_miss(machine, dash, slot, handover))
            return false;
    } else {
        *hit->stamp = ++dash->clock;
    }
    dash->visits[stream] += page != dash->visiting[stream];
    dash->visiting[stream] = page;
    return true;
}

static ALWAYS_INLINE bool touch_slots(struct machine *machine, struct memo *memo, unsigned shift,
                                      struct dash *dash, struct references *references,
                                      struct handover *handover)
{
    const struct trace_block *block = *dash->block;
    const struct trace_slot *slots = block->slots;
    for (int slot = 0, count = block->slot_count; slot < count; slot++) {
        uint64_t address = dash->addresses[slot];
        unsigned access = slots[slot].kind;
        if (references)
            references_reach(references, slots[slot].instruction);
        if (!touch(machine, memo, shift, dash, slot, address, slots[slot].last_byte, access,
                   handover))
            return false;
        if (references)
            references_add(references, memo_frame(memo, address >> shift, access), access);
    }
    if (references)
        references_reach(references, block->instruction_count);
    return true;
}

/* `references` is NULL unless the firmware sees each one. */
static ALWAYS_INLINE struct dash run_blocks(struct machine *machine, struct dash dash,
                                            unsigned shift, bool shared_tlb,
                                            struct references *references,
                                            struct handover *handover)
{
    struct shortcut *shortcut = machine->shortcut;
    struct memo *memo = &shortcut->memo;
    const struct trace_block *const *end = dash.block + machine->current->cursor.batch.block_count;
    uint64_t most_instructions = machine->pause_at - machine->retired;
    for (; dash.block < end; dash.block++) {
        const struct trace_block *block = *dash.block;
        uint64_t instructions = block->instruction_count, fetches = block->bytes ? instructions : 0;
        int slot_count = block->slot_count;
        uint64_t time = instructions * shortcut->instruction_time +
                        fetches * shortcut->hit_time[STREAM_FETCH] +
                        (uint64_t)slot_count * shortcut->hit_time[STREAM_DATA];
        if (UNLIKELY(time >= dash.time_left ||
                     dash.instructions + instructions > most_instructions ||
                     (references && !references_fit(references, fetches + block->slot_count))))
            break;
        dash.time_left -= time;
        if (fetches && !touch(machine, memo, shift, &dash, BLOCK_FETCH, block->pc,
                              block->bytes - 1U, ACCESS_FETCH, handover))
            break;
        if (references)
            references_enter_block(references,
                                   fetches ? memo_frame(memo, block->pc >> shift, ACCESS_FETCH) : 0,
                                   (unsigned)fetches);
        if (!touch_slots(machine, memo, shift, &dash, references, handover))
            break;
        if (shared_tlb && fetches)
            dash.clock = reorder_stamps(machine, block, dash.addresses, (unsigned)instructions - 1,
                                        slot_count, dash.clock);
        dash.addresses += slot_count;
        dash.instructions += instructions;
        dash.fetches += fetches;
        dash.stores += block->store_count;
        dash.modifies += block->modify_count;
    }
    return dash;
}

/* The usual machine gets a loop of its own, in which the shifts are constants. */
static struct dash run_dash(struct machine *machine, struct dash dash, struct handover *handover)
{
    bool shared_tlb = machine->shortcut->tlb[STREAM_FETCH] == TLB_L1D;
    if (machine_needs(machine, OS_NEEDS_REFERENCES)) {
        struct references references = references_begin(machine);
        dash = run_blocks(machine, dash, machine->page_shift, shared_tlb, &references, handover);
        references_end(machine, &references);
        return dash;
    }
    if (machine->page_shift == 12 && !shared_tlb)
        return run_blocks(machine, dash, 12, false, NULL, handover);
    return run_blocks(machine, dash, machine->page_shift, shared_tlb, NULL, handover);
}

static void count_hits(struct machine *machine, enum stream stream, uint64_t hits, uint64_t visits)
{
    const struct shortcut *shortcut = machine->shortcut;
    struct counters *counters = &machine->current->tally.counters;
    uint64_t access_time = shortcut->fast->timing.access_time;
    counters->tlb[shortcut->tlb[stream]].lookups += hits;
    counters->cycles[PART_TLB] += hits * (shortcut->hit_time[stream] - access_time);
    counters->cycles[PART_MEMORY] += hits * access_time;
    counters->visits += visits;
    counters->visit_cycles += visits * shortcut->hit_time[stream];
    shortcut->fast->now += hits * shortcut->hit_time[stream];
}

static void count_retired(struct machine *machine, const struct dash *dash, uint64_t data_accesses)
{
    struct process *process = machine->current;
    struct counters *counters = &process->tally.counters;
    uint64_t cycles = dash->instructions * machine->shortcut->instruction_time;
    counters->instructions += dash->instructions;
    counters->accesses[ACCESS_FETCH] += dash->fetches;
    counters->accesses[ACCESS_LOAD] += data_accesses - dash->stores - dash->modifies;
    counters->accesses[ACCESS_STORE] += dash->stores;
    counters->accesses[ACCESS_MODIFY] += dash->modifies;
    counters->cycles[PART_EXECUTE] += cycles;
    machine->shortcut->fast->now += cycles;
    process->cursor.index += dash->instructions;
    process->retired += dash->instructions;
    machine->retired += dash->instructions;
}

/* Puts the cursor at the instruction that holds `slot`, and retires those before it in the dash. */
static void enter_block(struct cursor *cursor, struct dash *dash, int slot)
{
    const struct trace_block *block = *dash->block;
    cursor->instruction = block->slots[slot].instruction;
    cursor->slot = (unsigned)first_slot_of(block, slot, cursor->instruction);
    dash->instructions += cursor->instruction;
    dash->fetches += block->bytes ? cursor->instruction : 0;
    for (unsigned i = 0; i < cursor->slot; i++) {
        dash->stores += block->slots[i].kind == ACCESS_STORE;
        dash->modifies += block->slots[i].kind == ACCESS_MODIFY;
    }
}

/* Brings the machine up to where the dash stopped. Returns the operands done of the instruction. */
static unsigned settle(struct machine *machine, struct dash *dash, const struct handover *handover)
{
    struct process *process = machine->current;
    struct cursor *cursor = &process->cursor;
    uint64_t data_accesses = (uint64_t)(dash->addresses - cursor->batch.addresses);
    cursor->batch.block_count -= (size_t)(dash->block - cursor->batch.blocks);
    cursor->batch.blocks = dash->block;
    cursor->batch.addresses = dash->addresses;

    unsigned done[STREAMS] = {0, 0};
    if (handover->needed && handover->slot != BLOCK_FETCH) {
        enter_block(cursor, dash, handover->slot);
        data_accesses += cursor->slot;
        done[STREAM_FETCH] = (*dash->block)->bytes != 0;
        done[STREAM_DATA] = (unsigned)handover->slot - cursor->slot;
    }
    count_retired(machine, dash, data_accesses);
    count_hits(machine, STREAM_FETCH, dash->fetches + done[STREAM_FETCH],
               dash->visits[STREAM_FETCH]);
    count_hits(machine, STREAM_DATA, data_accesses + done[STREAM_DATA], dash->visits[STREAM_DATA]);
    process->visiting[STREAM_FETCH] = dash->visiting[STREAM_FETCH];
    process->visiting[STREAM_DATA] = dash->visiting[STREAM_DATA];
    set_tlb_clocks(machine->shortcut, dash->clock);
    return done[STREAM_FETCH] + done[STREAM_DATA];
}

bool shortcut_run(struct machine *machine)
{
    struct process *process = machine->current;
    struct fast_engine *fast = machine->shortcut->fast;
    uint64_t interrupt_at = fast_engine_next_interrupt(fast);
    if (process->cursor.instruction != 0 || interrupt_at <= fast->now ||
        machine->watched & EVENTS_OF_EACH_ACCESS)
        return false;
    struct dash dash = {
        .block = process->cursor.batch.blocks,
        .addresses = process->cursor.batch.addresses,
        .time_left = interrupt_at - fast->now,
        .clock = latest_tlb_clock(machine->shortcut),
        .visiting = {process->visiting[STREAM_FETCH], process->visiting[STREAM_DATA]},
    };
    struct handover handover = {0};
    dash = run_dash(machine, dash, &handover);
    if (dash.instructions == 0 && !handover.needed)
        return false;
    unsigned done = settle(machine, &dash, &handover);
    if (handover.needed) {
        if (handover.translated)
            fast->now += handover.result.tlb_cycles + handover.result.walk_cycles;
        cpu_begin(process, done);
        cpu_attempt(machine, handover.translated ? &handover.result : NULL);
    }
    return true;
}
