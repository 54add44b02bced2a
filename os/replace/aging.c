/*
 * Aging. At each tick a page's referenced bit is shifted into the top of its register, and the
 * lowest register leaves. A reference since the last tick outranks the whole register: without
 * that, the page that has just come in would always be the next to go.
 */
#include "os/replace/aging.h"

#include "os/kernel.h"
#include "os/replace/heap.h"
#include "os/replace/sampling.h"

static uint64_t bit_above_register(const struct kernel *kernel)
{
    return 1ULL << kernel->config.history_bits;
}

void aging_shift(struct kernel *kernel, struct frame *frame)
{
    uint64_t referenced = frame_clear_referenced(kernel, frame) ? bit_above_register(kernel) : 0;
    heap_set_key(frame, (frame->word[0] | referenced) >> 1);
}

static uint64_t present_key(struct kernel *kernel, struct frame *frame)
{
    uint64_t key = frame->word[0], above = bit_above_register(kernel);
    return key < above && frame_referenced(kernel, frame) ? key | above : key;
}

struct frame *aging_victim(struct kernel *kernel, struct domain *domain)
{
    return heap_lowest_at_present(kernel, domain, present_key);
}

static uint64_t period(const struct kernel *kernel)
{
    return sampling_period(kernel, kernel->config.history_bits + 1);
}

static void tick(struct kernel *kernel)
{
    sample_all(kernel, aging_shift);
}

const struct replace_policy replace_aging = {
    .resolve = sampling_resolve,
    .enter = heap_insert_as_newest,
    .leave = heap_remove,
    .victim = aging_victim,
    .period = period,
    .tick = tick,
};
