#include "hw/model/tlb.h"

#include <stdlib.h>

enum { TAG_FREE = 0 };

static uint64_t tag_of(uint64_t page, unsigned level)
{
    return page << 3 | (level + 1);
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
    tlb->tags = calloc(config->entries, sizeof *tlb->tags);
    tlb->used_at = calloc(config->entries, sizeof *tlb->used_at);
    tlb->entries = calloc(config->entries, sizeof *tlb->entries);
    return tlb->tags && tlb->used_at && tlb->entries;
}

void tlb_release(struct tlb *tlb)
{
    free(tlb->tags);
    free(tlb->used_at);
    free(tlb->entries);
}

static inline struct tlb_entry *find_at_level(const struct tlb *tlb, uint64_t page, unsigned level,
                                              uint16_t asid)
{
    uint64_t tag = tag_of(page, level);
    size_t start = set_start(tlb, page);
    for (size_t i = start; i < start + tlb->ways; i++)
        if (tlb->tags[i] == tag && (tlb->entries[i].asid == asid || tlb->entries[i].global))
            return &tlb->entries[i];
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
    tlb->tags[index] = TAG_FREE;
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
    for (size_t i = start; i < start + tlb->ways; i++)
        if (tlb->tags[i] == TAG_FREE)
            return i;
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
        if (tlb->tags[i] != TAG_FREE && could_both_match(tlb, &tlb->entries[i], entry))
            drop(tlb, i);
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
    /* A private base page can have no rival but the one that the lookup would have found. */
    if (old || entry->level != 0 || entry->global)
        drop_rivals(tlb, entry);
    if (!allocate)
        return NULL;

    size_t index = make_room(tlb, entry->page);
    tlb->tags[index] = tag_of(entry->page, entry->level);
    tlb->entries[index] = *entry;
    tlb->entries[index].filled_at = tlb->used_at[index] = ++tlb->clock;
    tlb->held[entry->level]++;
    tlb->held_large += entry->level != 0;
    return &tlb->entries[index];
}

static bool owner_matches(const struct tlb_entry *entry, const struct tlb_flush *flush)
{
    return !(flush->form & FLUSH_BY_ASID) || (!entry->global && entry->asid == flush->asid);
}

static void flush_page(struct tlb *tlb, unsigned level, const struct tlb_flush *flush)
{
    uint64_t page = flush->page >> level * tlb->index_bits;
    size_t start = set_start(tlb, page);
    for (size_t i = start; i < start + tlb->ways; i++)
        if (tlb->tags[i] == tag_of(page, level) && owner_matches(&tlb->entries[i], flush))
            drop(tlb, i);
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
        if (tlb->tags[i] != TAG_FREE && owner_matches(&tlb->entries[i], flush))
            drop(tlb, i);
}
