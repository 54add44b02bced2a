/* A hash table whose nodes lie in their members. All zeros is an empty table. */
#ifndef OS_LIB_HASH_H
#define OS_LIB_HASH_H

#include "os/lib/pool.h"

struct hash_node {
    struct hash_node *next;
    uint64_t space, index; /* the key */
};

struct hash {
    struct hash_node **buckets;
    uint64_t count;
    unsigned bits;
};

struct hash_node *hash_find(const struct hash *hash, uint64_t space, uint64_t index);
void hash_insert(struct hash *hash, struct pool *pool, struct hash_node *node);
void hash_remove(struct hash *hash, struct hash_node *node);

#endif
