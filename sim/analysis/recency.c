/*
 * The most recent pages stand in a short array, where most references end. Older ones fill slots in
 * the order in which they left it, under a tree that counts them: an LRU distance is a count.
 *
 * OPT needs no look-ahead. A reuse hits if its page can be given a spare frame, one of size - 1,
 * for the whole time since its last use; taking reuses as they end, and for each the spare that
 * came free last before it began, is optimal. A page's `mark` is the least size that has a spare
 * which came free just after that page's last use. So a reuse looks from its page towards older
 * ones: each mark lower than all before it serves the sizes from there up, and the lowest is the
 * answer. Rounding the sizes keeps that chain short on any input.
 */
#include "sim/analysis/recency.h"

#include "sim/analysis/coarse.h"
#include "sim/base/alloc.h"
#include "sim/base/map.h"

#include <stdlib.h>
#include <string.h>

enum { FRONT = 32, LEAST_SLOTS = 64, LOWEST_MARK = 2, OPT_EXACT_TO = 1024, OPT_BITS = 6 };
#define NO_MARK UINT32_MAX
#define NO_SLOT SIZE_MAX

struct entry {
    uint64_t page, used_at;
    uint32_t mark;
};

struct node {
    uint32_t count, lowest_mark;
};

struct recency {
    bool with_opt;
    uint64_t now, spares;
    struct entry front[FRONT]; /* the most recent first */
    size_t front_count;

    struct entry *slots; /* the most recent last; their marks are kept in the tree's leaves */
    size_t slot_count, capacity;
    struct node *tree; /* the root is 1, and a slot's leaf is capacity + slot */
    struct map slot_of;
};

static const struct node empty = {0, NO_MARK};

uint64_t recency_opt_size(uint64_t size)
{
    return size <= OPT_EXACT_TO ? size : coarse_round_up(size, OPT_BITS);
}

static struct node *leaf(const struct recency *recency, size_t slot)
{
    return &recency->tree[recency->capacity + slot];
}

static void sum_children(struct node *tree, size_t at)
{
    struct node left = tree[2 * at], right = tree[2 * at + 1];
    tree[at].count = left.count + right.count;
    tree[at].lowest_mark =
        left.lowest_mark < right.lowest_mark ? left.lowest_mark : right.lowest_mark;
}

static void set_leaf(struct recency *recency, size_t slot, struct node node)
{
    *leaf(recency, slot) = node;
    for (size_t at = (recency->capacity + slot) / 2; at > 0; at /= 2)
        sum_children(recency->tree, at);
}

/* Along a chain there is mostly a lower mark close by, so this seldom climbs far. */
static void raise_mark(struct recency *recency, size_t slot, uint32_t mark)
{
    struct node *tree = recency->tree;
    uint32_t old = leaf(recency, slot)->lowest_mark;
    leaf(recency, slot)->lowest_mark = mark;
    for (size_t at = (recency->capacity + slot) / 2; at > 0 && tree[at].lowest_mark == old; at /= 2)
        sum_children(tree, at);
}

/* Closes the gaps, and leaves at least half of the slots free. */
static void compact(struct recency *recency)
{
    size_t capacity = LEAST_SLOTS, count = 0;
    while (capacity < 2 * recency->slot_of.count)
        capacity *= 2;
    struct entry *slots = must_alloc(capacity, sizeof *slots);
    struct node *tree = must_alloc(2 * capacity, sizeof *tree);
    for (size_t slot = 0; slot < recency->slot_count; slot++) {
        if (leaf(recency, slot)->count == 0)
            continue;
        slots[count] = recency->slots[slot];
        tree[capacity + count] = *leaf(recency, slot);
        *map_at(&recency->slot_of, slots[count].page) = count;
        count++;
    }
    for (size_t slot = count; slot < capacity; slot++)
        tree[capacity + slot] = empty;
    for (size_t at = capacity - 1; at > 0; at--)
        sum_children(tree, at);
    free(recency->slots);
    free(recency->tree);
    recency->slots = slots;
    recency->tree = tree;
    recency->slot_count = count;
    recency->capacity = capacity;
}

/* The last slot stays empty, so that a search can start from `slot_count`. */
static void retire_oldest_of_front(struct recency *recency)
{
    if (recency->slot_count + 1 == recency->capacity)
        compact(recency);
    struct entry entry = recency->front[--recency->front_count];
    size_t slot = recency->slot_count++;
    recency->slots[slot] = entry;
    *map_at(&recency->slot_of, entry.page) = slot;
    set_leaf(recency, slot, (struct node){1, entry.mark});
}

static uint64_t count_newer(const struct recency *recency, size_t slot)
{
    uint64_t count = 0;
    for (size_t at = recency->capacity + slot; at > 1; at /= 2)
        count += at % 2 ? 0 : recency->tree[at + 1].count;
    return count;
}

/* The nearest slot before `slot` with a mark below `mark`. */
static size_t older_and_lower(const struct recency *recency, size_t slot, uint32_t mark)
{
    const struct node *tree = recency->tree;
    if (tree[1].lowest_mark >= mark)
        return NO_SLOT;
    size_t at = recency->capacity + slot;
    while (at > 1 && (at % 2 == 0 || tree[at - 1].lowest_mark >= mark))
        at /= 2;
    if (at == 1)
        return NO_SLOT;
    for (at--; at < recency->capacity;)
        at = 2 * at + (tree[2 * at + 1].lowest_mark < mark);
    return at - recency->capacity;
}

/* Each mark of the chain takes the place of the next lower one, and the lowest is returned. */
static uint32_t pass_marks_down(struct recency *recency, uint32_t mark, size_t place, size_t slot)
{
    for (; place < recency->front_count && mark > LOWEST_MARK; place++) {
        uint32_t other = recency->front[place].mark;
        if (other < mark) {
            recency->front[place].mark = mark;
            mark = other;
        }
    }
    while ((slot = older_and_lower(recency, slot, mark)) != NO_SLOT) {
        uint32_t lower = leaf(recency, slot)->lowest_mark;
        raise_mark(recency, slot, mark);
        mark = lower;
    }
    return mark == NO_MARK ? (uint32_t)recency_opt_size(++recency->spares + 1) : mark;
}

/* The spare that a reuse took is free again just after the reference before it. */
static uint64_t take_spare(struct recency *recency, uint32_t own_mark, size_t place, size_t slot)
{
    if (recency->with_opt)
        recency->front[0].mark = pass_marks_down(recency, own_mark, place, slot);
    return recency->front[0].mark;
}

static struct reuse reuse_in_front(struct recency *recency, size_t place)
{
    const struct entry *entry = &recency->front[place];
    uint64_t opt_size =
        place == 0 ? 1 : take_spare(recency, entry->mark, place + 1, recency->slot_count);
    return (struct reuse){place + 1, opt_size, recency->now - entry->used_at};
}

static struct reuse reuse_in_slots(struct recency *recency, uint64_t page)
{
    const uint64_t *found = map_find(&recency->slot_of, page);
    if (!found)
        return (struct reuse){0};
    size_t slot = *found;
    uint32_t mark = leaf(recency, slot)->lowest_mark;
    set_leaf(recency, slot, empty);
    map_remove(&recency->slot_of, page);
    return (struct reuse){FRONT + count_newer(recency, slot) + 1,
                          take_spare(recency, mark, FRONT, slot),
                          recency->now - recency->slots[slot].used_at};
}

struct reuse recency_touch(struct recency *recency, uint64_t page)
{
    size_t place = 0;
    while (place < recency->front_count && recency->front[place].page != page)
        place++;
    struct reuse reuse;
    if (place < recency->front_count) {
        reuse = reuse_in_front(recency, place);
    } else {
        reuse = reuse_in_slots(recency, page);
        if (recency->front_count == FRONT)
            retire_oldest_of_front(recency);
        place = recency->front_count++;
    }
    if (place > 0)
        memmove(recency->front + 1, recency->front, place * sizeof *recency->front);
    recency->front[0] = (struct entry){page, recency->now++, NO_MARK};
    return reuse;
}

void recency_ages(const struct recency *recency, void (*take)(void *context, uint64_t age),
                  void *context)
{
    for (size_t place = 0; place < recency->front_count; place++)
        take(context, recency->now - recency->front[place].used_at);
    for (size_t slot = 0; slot < recency->slot_count; slot++)
        if (leaf(recency, slot)->count)
            take(context, recency->now - recency->slots[slot].used_at);
}

struct recency *recency_new(bool with_opt)
{
    struct recency *recency = must_alloc(1, sizeof *recency);
    recency->with_opt = with_opt;
    compact(recency);
    return recency;
}

void recency_free(struct recency *recency)
{
    free(recency->slots);
    free(recency->tree);
    map_release(&recency->slot_of);
    free(recency);
}
