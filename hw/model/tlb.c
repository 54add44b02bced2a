#include "hw/model/tlb.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

enum { MARK_FREE = 0, MARKS_A_WORD = 8 };

static uint8_t mark_of(uint64_t page)
{
    return (uint8_t)(page * 0x9e3779b97f4a7c15 >> 56 | 1);
}

/* Of the eight ways from `way` in a set, those with this mark: the top bit of a byte for each. */
static inline uint64_t ways_marked(const struct tlb *tlb, size_t start, size_t way, uint8_t mark)
{
    const uint64_t ones = 0x0101010101010101, low_bits = 0x7f * ones;
    uint64_t word;
    memcpy(&word, tlb->marks + start + way, sizeof word);
    word = le64toh(word) ^ mark * ones;
    uint64_t equal = ~(((word & low_bits) + low_bits) | word | low_bits);
    return way + MARKS_A_WORD < tlb->ways ? equal : equal & tlb->last_word_mask;
}

static size_t first_way(uint64_t marked)
{
    return (size_t)__builtin_ctzll(marked) / 8;
}

static size_t set_start(const struct tlb *tlb, uint64_t page)
{
    uint32_t mask = tlb->sets - 1;
    return (size_t)(tlb->sets & mask ? page % tlb->sets : page & mask) * tlb->ways;
}

static size_t capacity(const struct tlb *tlb)
{
    return (size_t)tlb->sets * tlb->ways;
}

bool tlb_init(struct tlb *tlb, const struct tlb_config *config, unsigned index_bits, uint32_t seed)
{
    *tlb = (struct tlb){.index_bits = index_bits};
    if (config->entries == 0)
        return true;
    tlb->ways = (uint32_t)config->ways;
    tlb->sets = (uint32_t)(config->entries / config->ways);
    tlb->policy = (enum tlb_policy)config->policy;
    tlb->random = seed << 1 | 1; /* xorshift must not start at zero */
    tlb->last_word_mask = UINT64_MAX >> 8 * (-tlb->ways % MARKS_A_WORD);
    tlb->marks = calloc(config->entries + MARKS_A_WORD, 1);
    tlb->used_at = calloc(config->entries, sizeof *tlb->used_at);
    tlb->entries = calloc(config->entries, sizeof *tlb->entries);
    return tlb->marks && tlb->used_at && tlb->entries;
}

void tlb_release(struct tlb *tlb)
{
    free(tlb->marks);
    free(tlb->used_at);
    free(tlb->entries);
}

static inline struct tlb_entry *find_at_level(const struct tlb *tlb, uint64_t page, unsigned level,
                                              uint16_t asid)
{
    size_t start = set_start(tlb, page);
    for (size_t way = 0; way < tlb->ways; way += MARKS_A_WORD) {
        for (uint64_t bits = ways_marked(tlb, start, way, mark_of(page)); bits; bits &= bits - 1) {
            struct tlb_entry *entry = &tlb->entries[start + way + first_way(bits)];
            if (entry->page == page && entry->level == level &&
                (entry->asid == asid || entry->global))
                return entry;
        }
    }
    return NULL;
}

struct tlb_entry *tlb_find(const struct tlb *tlb, uint64_t page, uint16_t asid)
{
    struct tlb_entry *entry = find_at_level(tlb, page, 0, asid);
    if (entry || tlb->held_large == 0)
        return entry;
    for (unsigned level = 1; !entry && level < TABLE_LEAF_LEVELS; level++)
        if (tlb->held[level])
            entry = find_at_level(tlb, page >> level * tlb->index_bits, level, asid);
    return entry;
}

static void announce_leaving(const struct tlb *tlb, const struct tlb_entry *entry)
{
    if (tlb->leave)
        tlb->leave(tlb->owner, entry);
}

static void drop(struct tlb *tlb, size_t index)
{
    const struct tlb_entry *entry = &tlb->entries[index];
    announce_leaving(tlb, entry);
    tlb->held[entry->level]--;
    tlb->held_large -= entry->level != 0;
    tlb->marks[index] = MARK_FREE;
}

static uint64_t newest(const uint64_t *stamps, size_t count)
{
    uint64_t result = 0;
    for (size_t i = 0; i < count; i++)
        result = stamps[i] > result ? stamps[i] : result;
    return result;
}

/* Each node of the tree points away from the half that was used last. */
static size_t plru_way(const uint64_t *stamps, size_t ways)
{
    size_t way = 0;
    for (size_t half = ways / 2; half > 0; half /= 2)
        if (newest(stamps + way, half) > newest(stamps + way + half, half))
            way += half;
    return way;
}

static size_t lru_way(const uint64_t *stamps, size_t ways)
{
    size_t way = 0;
    uint64_t oldest = stamps[0];
    for (size_t i = 1; i < ways; i++) {
        way = stamps[i] < oldest ? i : way;
        oldest = stamps[i] < oldest ? stamps[i] : oldest;
    }
    return way;
}

static size_t fifo_way(const struct tlb_entry *set, size_t ways)
{
    size_t way = 0;
    for (size_t i = 1; i < ways; i++)
        way = set[i].filled_at < set[way].filled_at ? i : way;
    return way;
}

static size_t random_way(struct tlb *tlb)
{
    tlb->random ^= tlb->random << 13;
    tlb->random ^= tlb->random >> 17;
    tlb->random ^= tlb->random << 5;
    return (tlb->random >> 16) % tlb->ways;
}

static size_t victim_way(struct tlb *tlb, size_t start)
{
    switch (tlb->policy) {
    case TLB_PLRU:
        return plru_way(&tlb->used_at[start], tlb->ways);
    case TLB_FIFO:
        return fifo_way(&tlb->entries[start], tlb->ways);
    case TLB_RANDOM:
        return random_way(tlb);
    default:
        return lru_way(&tlb->used_at[start], tlb->ways);
    }
}

static size_t make_room(struct tlb *tlb, uint64_t page)
{
    size_t start = set_start(tlb, page);
    for (size_t way = 0; way < tlb->ways; way += MARKS_A_WORD) {
        uint64_t free_ways = ways_marked(tlb, start, way, MARK_FREE);
        if (free_ways)
            return start + way + first_way(free_ways);
    }
    size_t victim = start + victim_way(tlb, start);
    drop(tlb, victim);
    return victim;
}

static bool could_both_match(const struct tlb *tlb, const struct tlb_entry *a,
                             const struct tlb_entry *b)
{
    const struct tlb_entry *small = a->level < b->level ? a : b;
    const struct tlb_entry *large = a->level < b->level ? b : a;
    return small->page >> (unsigned)(large->level - small->level) * tlb->index_bits ==
               large->page &&
           (a->global || b->global || a->asid == b->asid);
}

static void drop_rivals(struct tlb *tlb, const struct tlb_entry *entry)
{
    for (size_t i = 0; i < capacity(tlb); i++)
        if (tlb->marks[i] != MARK_FREE && could_both_match(tlb, &tlb->entries[i], entry))
            drop(tlb, i);
}

static struct tlb_entry *place(struct tlb *tlb, const struct tlb_entry *entry)
{
    size_t index = make_room(tlb, entry->page);
    tlb->marks[index] = mark_of(entry->page);
    tlb->entries[index] = *entry;
    tlb->entries[index].filled_at = tlb->used_at[index] = ++tlb->clock;
    tlb->held[entry->level]++;
    tlb->held_large += entry->level != 0;
    return &tlb->entries[index];
}

/* A private base page can have no rival but the one that a lookup would find. */
static bool may_have_unseen_rivals(const struct tlb_entry *entry)
{
    return entry->level != 0 || entry->global;
}

struct tlb_entry *tlb_fill(struct tlb *tlb, const struct tlb_entry *entry, bool allocate)
{
    struct tlb_entry *old =
        tlb_find(tlb, entry->page << entry->level * tlb->index_bits, entry->asid);
    if (old && old->level == entry->level && old->global == entry->global) {
        announce_leaving(tlb, old);
        old->pte = entry->pte;
        old->pte_address = entry->pte_address;
        old->deferred = 0;
        return old;
    }
    if (old || may_have_unseen_rivals(entry))
        drop_rivals(tlb, entry);
    return allocate ? place(tlb, entry) : NULL;
}

struct tlb_entry *tlb_fill_after_miss(struct tlb *tlb, const struct tlb_entry *entry)
{
    return may_have_unseen_rivals(entry) ? tlb_fill(tlb, entry, true) : place(tlb, entry);
}

static bool owner_matches(const struct tlb_entry *entry, const struct tlb_flush *flush)
{
    return !(flush->form & FLUSH_BY_ASID) || (!entry->global && entry->asid == flush->asid);
}

static void flush_page(struct tlb *tlb, unsigned level, const struct tlb_flush *flush)
{
    uint64_t page = flush->page >> level * tlb->index_bits;
    size_t start = set_start(tlb, page);
    for (size_t way = 0; way < tlb->ways; way += MARKS_A_WORD) {
        for (uint64_t bits = ways_marked(tlb, start, way, mark_of(page)); bits; bits &= bits - 1) {
            size_t index = start + way + first_way(bits);
            const struct tlb_entry *entry = &tlb->entries[index];
            if (entry->page == page && entry->level == level && owner_matches(entry, flush))
                drop(tlb, index);
        }
    }
}

void tlb_flush(struct tlb *tlb, const struct tlb_flush *flush)
{
    if (flush->form & FLUSH_BY_ADDRESS) {
        for (unsigned level = 0; level < TABLE_LEAF_LEVELS; level++)
            if (tlb->held[level])
                flush_page(tlb, level, flush);
        return;
    }
    for (size_t i = 0; i < capacity(tlb); i++)
        if (tlb->marks[i] != MARK_FREE && owner_matches(&tlb->entries[i], flush))
            drop(tlb, i);
}
