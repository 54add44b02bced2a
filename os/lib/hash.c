#include "os/lib/hash.h"

enum { FIRST_BITS = 8, NEIGHBOUR_BITS = 6 };

/* Neighbouring keys get neighbouring buckets, since they are used together. */
static struct hash_node **bucket_of(const struct hash *hash, uint64_t space, uint64_t index)
{
    uint64_t mixed = ((index >> NEIGHBOUR_BITS) + space * 0xd6e8feb86659fd93) * 0x9e3779b97f4a7c15;
    return &hash->buckets[mixed >> (64 - hash->bits) ^ (index & ((1 << NEIGHBOUR_BITS) - 1))];
}

static size_t bucket_count(const struct hash *hash)
{
    return hash->buckets ? (size_t)1 << hash->bits : 0;
}

struct hash_node *hash_find(const struct hash *hash, uint64_t space, uint64_t index)
{
    struct hash_node *node = hash->count ? *bucket_of(hash, space, index) : NULL;
    while (node && (node->index != index || node->space != space))
        node = node->next;
    return node;
}

static void chain(struct hash *hash, struct hash_node *node)
{
    struct hash_node **bucket = bucket_of(hash, node->space, node->index);
    node->next = *bucket;
    *bucket = node;
}

static void grow(struct hash *hash, struct pool *pool)
{
    struct hash old = *hash;
    hash->bits = old.buckets ? old.bits + 1 : FIRST_BITS;
    hash->buckets = pool_take(pool, sizeof *hash->buckets << hash->bits);
    __builtin_memset(hash->buckets, 0, sizeof *hash->buckets << hash->bits);
    for (size_t i = 0; i < bucket_count(&old); i++)
        for (struct hash_node *node = old.buckets[i], *next; node; node = next) {
            next = node->next;
            chain(hash, node);
        }
    pool_give(pool, old.buckets, sizeof *old.buckets << old.bits);
}

void hash_insert(struct hash *hash, struct pool *pool, struct hash_node *node)
{
    if (hash->count++ == bucket_count(hash))
        grow(hash, pool);
    chain(hash, node);
}

void hash_remove(struct hash *hash, struct hash_node *node)
{
    struct hash_node **at = bucket_of(hash, node->space, node->index);
    while (*at != node)
        at = &(*at)->next;
    *at = node->next;
    hash->count--;
}
