#include "sim/record/decoder.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

/* The run that a thread is in, and its accesses so far. */
struct run {
    bool open;
    uint64_t first;
    unsigned count;
    struct trace_slot slots[BLOCK_MAX_SLOTS];
    uint64_t addresses[BLOCK_MAX_SLOTS];
};

/* A run can make several blocks, since it can end early, or skip a conditional access. */
struct shape {
    struct shape *next;
    const struct trace_block *block;
    struct mmt_hint hint;
};

/* QEMU splits wide accesses, and reports a read-modify-write as two. This joins them again. */
static void join_last_access(struct run *run)
{
    for (; run->count > 1; run->count--) {
        struct trace_slot *last = &run->slots[run->count - 1], *before = last - 1;
        uint64_t distance = run->addresses[run->count - 1] - run->addresses[run->count - 2];
        if (before->instruction != last->instruction)
            return;
        if (before->kind == last->kind && distance == before->last_byte + 1U)
            before->last_byte = (uint16_t)(distance + last->last_byte);
        else if (before->kind == ACCESS_LOAD && last->kind == ACCESS_STORE && distance == 0 &&
                 before->last_byte == last->last_byte)
            before->kind = ACCESS_MODIFY;
        else
            return;
    }
}

static void add_access(struct run *run, uint64_t word)
{
    run->slots[run->count] = (struct trace_slot){
        .last_byte = (uint16_t)(word_size(word) - 1),
        .kind = word_kind(word) == WORD_STORE ? ACCESS_STORE : ACCESS_LOAD,
        .instruction = (uint8_t)word_position(word),
    };
    run->addresses[run->count++] = word_value(word);
    join_last_access(run);
}

static bool draft_block(struct block_draft *draft, const struct translated *instructions,
                        const struct run *run, unsigned length)
{
    draft->block = (struct trace_block){.pc = instructions->pc,
                                        .instruction_count = (uint16_t)length,
                                        .slot_count = (uint16_t)run->count,
                                        .slots = run->slots,
                                        .fetches = draft->fetches,
                                        .code = draft->code};
    for (unsigned i = 0, offset = 0; i < length; i++) {
        struct translated instruction = instructions[i];
        if (instruction.size > sizeof instruction.code)
            return false;
        draft->fetches[i] = (struct trace_fetch){(uint16_t)offset, instruction.size};
        memcpy(draft->code + offset, instruction.code, instruction.size);
        offset += instruction.size;
    }
    block_summarise(&draft->block);
    return block_is_valid(&draft->block);
}

__attribute__((noinline)) static struct shape *new_shape(struct decoder *decoder,
                                                         const struct run *run, unsigned length)
{
    struct block_draft draft;
    if (length > BLOCK_MAX_INSTRUCTIONS || run->first > CHANNEL_INSTRUCTIONS - length ||
        !draft_block(&draft, &decoder->channel->instructions[run->first], run, length))
        return NULL;
    decoder->shapes = must_reserve(decoder->shapes, &decoder->shape_capacity, run->first + 1,
                                   sizeof *decoder->shapes);
    while (decoder->shape_count <= run->first)
        decoder->shapes[decoder->shape_count++] = NULL;

    struct shape *shape = block_store_allocate(&decoder->store, sizeof *shape);
    shape->next = decoder->shapes[run->first];
    shape->block = &block_store_add(&decoder->store, &draft.block)->block;
    decoder->shapes[run->first] = shape;
    symbols_announce(&decoder->space->symbols, draft.block.pc, decoder->space->sink);
    return shape;
}

static bool has_shape(const struct trace_block *block, const struct run *run, unsigned length)
{
    if (block->instruction_count != length || block->slot_count != run->count)
        return false;
    for (unsigned i = 0; i < run->count; i++)
        if (memcmp(&block->slots[i], &run->slots[i], sizeof *run->slots) != 0)
            return false;
    return true;
}

static inline bool close_run(struct decoder *decoder, const struct run *run, unsigned length)
{
    struct shape *shape = run->first < decoder->shape_count ? decoder->shapes[run->first] : NULL;
    while (shape && !has_shape(shape->block, run, length))
        shape = shape->next;
    if (!shape)
        shape = new_shape(decoder, run, length);
    if (!shape)
        return false;

    const struct trace_block *block = shape->block;
    struct space *space = decoder->space;
    space_admit(space, block->pc, block->pc + block->bytes - 1, ACCESS_FETCH);
    for (unsigned i = 0; i < run->count; i++)
        space_admit(space, run->addresses[i], run->addresses[i] + run->slots[i].last_byte,
                    run->slots[i].kind);
    sink_block(space->sink, block, run->addresses, &shape->hint);
    return true;
}

static inline bool decode(struct decoder *decoder, struct run *run, uint64_t word)
{
    if (word_kind(word) <= WORD_STORE) {
        add_access(run, word);
        return run->count < BLOCK_MAX_SLOTS;
    }
    bool sound = !run->open || close_run(decoder, run, word_position(word));
    run->open = word_kind(word) == WORD_RUN;
    run->first = word_value(word);
    run->count = 0;
    return sound;
}

static void free_words(struct lane *lane, unsigned tail)
{
    lane->tail = tail;
    channel_wake(&lane->tail);
}

enum pause decoder_drain(struct decoder *decoder, unsigned index)
{
    struct lane *lane = &decoder->channel->lanes[index];
    unsigned tail = lane->tail, head = lane->head;
    decoder->damaged |= head - tail > LANE_WORDS;
    if (tail == head || decoder->damaged)
        return PAUSE_PLAIN;
    if (!decoder->runs[index])
        decoder->runs[index] = must_alloc(1, sizeof(struct run));

    uint64_t last = lane->words[(head - 1) % LANE_WORDS];
    enum pause pause = word_kind(last) == WORD_PAUSE ? (enum pause)word_value(last) : PAUSE_PLAIN;
    struct run *run = decoder->runs[index];
    for (head -= pause != PAUSE_PLAIN; tail != head; tail++) {
        if (!decode(decoder, run, lane->words[tail % LANE_WORDS])) {
            decoder->damaged = true;
            return PAUSE_PLAIN;
        }
    }
    if (pause == PAUSE_PLAIN)
        free_words(lane, tail);
    else
        lane->tail = tail;
    return pause;
}

void decoder_resume(struct decoder *decoder, unsigned index)
{
    struct lane *lane = &decoder->channel->lanes[index];
    free_words(lane, lane->tail + 1);
}

void decoder_finish(struct decoder *decoder, unsigned index)
{
    const struct run *run = decoder->runs[index];
    if (run && run->open)
        close_run(decoder, run, decoder->channel->lanes[index].begun);
}

void decoder_release(struct decoder *decoder)
{
    for (size_t i = 0; i < CHANNEL_LANES; i++)
        free(decoder->runs[i]);
    free(decoder->shapes);
    block_store_release(&decoder->store);
}
