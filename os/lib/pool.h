/* The firmware's allocator: blocks cut from the arena, and kept by size when they are freed. */
#ifndef OS_LIB_POOL_H
#define OS_LIB_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { POOL_CLASSES = 80 };

struct pool {
    char *start;
    size_t size, used;
    void *freed[POOL_CLASSES];
};

/* Never fails, and does not clear the block. Who allocates without bound asks pool_is_low. */
void *pool_take(struct pool *pool, size_t bytes);
void pool_give(struct pool *pool, void *block, size_t bytes);

#define POOL_NEW(pool, type, ...)                                                                  \
    ({                                                                                             \
        struct type *made = pool_take(pool, sizeof *made);                                         \
        *made = (struct type){__VA_ARGS__};                                                        \
        made;                                                                                      \
    })

/* The other half is the reserve from which a step that has begun, such as a fork, can finish. */
static inline bool pool_is_low(const struct pool *pool)
{
    return pool->used > pool->size / 2;
}

/* An array that grows. All zeros is an empty one. */
struct vector {
    void *items;
    size_t count, capacity_bytes;
};

/* Keeps the items that were there. Their size is a multiple of 8. */
void vector_resize(struct pool *pool, struct vector *vector, size_t count, size_t item_bytes);
void vector_release(struct pool *pool, struct vector *vector);

#endif
