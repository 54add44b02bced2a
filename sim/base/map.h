/* A hash map from 64-bit keys to 64-bit values. All zeros is an empty map. */
#ifndef SIM_BASE_MAP_H
#define SIM_BASE_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct map_slot {
    uint64_t key;
    uint64_t value;
    bool used;
};

struct map {
    struct map_slot *slots;
    size_t capacity;
    size_t count;
};

void map_release(struct map *map);
struct map map_copy(const struct map *map);

/* The pointers hold until the next map_at or map_remove. */
uint64_t *map_find(const struct map *map, uint64_t key); /* NULL if absent */
uint64_t *map_at(struct map *map, uint64_t key);         /* added as 0 if absent */
void map_remove(struct map *map, uint64_t key);

/* The slot after `previous`, the first for NULL, or NULL after the last. */
const struct map_slot *map_next(const struct map *map, const struct map_slot *previous);

#endif
