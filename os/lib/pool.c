#include "os/lib/pool.h"

void vector_resize(struct pool *pool, struct vector *vector, size_t count, size_t item_bytes)
{
    if (count * item_bytes > vector->capacity_bytes) {
        struct vector grown = {.capacity_bytes = count * item_bytes};
        pool_class(&grown.capacity_bytes);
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
