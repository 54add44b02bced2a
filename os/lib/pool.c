#include "os/lib/pool.h"

enum { GRAIN = 16, SMALL_CLASSES = 16 };

/* Small blocks come in multiples of the grain, and the rest in powers of two. */
static unsigned class_of(size_t *bytes)
{
    size_t size = GRAIN * SMALL_CLASSES;
    if (*bytes <= size) {
        size_t grains = (*bytes + GRAIN - 1) / GRAIN;
        *bytes = grains * GRAIN;
        return (unsigned)grains;
    }
    unsigned size_class = SMALL_CLASSES;
    for (; size < *bytes; size *= 2)
        size_class++;
    *bytes = size;
    return size_class;
}

void *pool_take(struct pool *pool, size_t bytes)
{
    void **freed = &pool->freed[class_of(&bytes)];
    void *block = *freed;
    if (block) {
        *freed = *(void **)block;
        return block;
    }
    block = pool->start + pool->used;
    pool->used += bytes;
    return block;
}

void pool_give(struct pool *pool, void *block, size_t bytes)
{
    if (!block)
        return;
    void **freed = &pool->freed[class_of(&bytes)];
    *(void **)block = *freed;
    *freed = block;
}

void vector_resize(struct pool *pool, struct vector *vector, size_t count, size_t item_bytes)
{
    if (count * item_bytes > vector->capacity_bytes) {
        struct vector grown = {.capacity_bytes = count * item_bytes};
        class_of(&grown.capacity_bytes);
        grown.items = pool_take(pool, grown.capacity_bytes);
        if (vector->count)
            __builtin_memcpy(grown.items, vector->items, vector->count * item_bytes);
        vector_release(pool, vector);
        *vector = grown;
    }
    vector->count = count;
}

void vector_release(struct pool *pool, struct vector *vector)
{
    pool_give(pool, vector->items, vector->capacity_bytes);
    *vector = (struct vector){0};
}
