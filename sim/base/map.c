#include "sim/base/map.h"

#include "sim/base/alloc.h"

#include <stdlib.h>
#include <string.h>

static size_t home_of(const struct map *map, uint64_t key)
{
    return (size_t)((key ^ key >> 29) * 0x9e3779b97f4a7c15ULL >> 32) & (map->capacity - 1);
}

static struct map_slot *slot_of(const struct map *map, uint64_t key)
{
    size_t i = home_of(map, key);
    while (map->slots[i].used && map->slots[i].key != key)
        i = (i + 1) & (map->capacity - 1);
    return &map->slots[i];
}

static void grow(struct map *map)
{
    struct map grown = {.capacity = map->capacity ? map->capacity * 2 : 16, .count = map->count};
    grown.slots = must_alloc(grown.capacity, sizeof *grown.slots);
    for (const struct map_slot *slot = NULL; (slot = map_next(map, slot));)
        *slot_of(&grown, slot->key) = *slot;
    free(map->slots);
    *map = grown;
}

void map_release(struct map *map)
{
    free(map->slots);
    *map = (struct map){0};
}

struct map map_copy(const struct map *map)
{
    struct map copy = *map;
    if (map->slots) {
        copy.slots = must_alloc(map->capacity, sizeof *copy.slots);
        memcpy(copy.slots, map->slots, map->capacity * sizeof *copy.slots);
    }
    return copy;
}

uint64_t *map_find(const struct map *map, uint64_t key)
{
    struct map_slot *slot = map->count ? slot_of(map, key) : NULL;
    return slot && slot->used ? &slot->value : NULL;
}

uint64_t *map_at(struct map *map, uint64_t key)
{
    if (map->count * 3 >= map->capacity * 2)
        grow(map);
    struct map_slot *slot = slot_of(map, key);
    if (!slot->used) {
        *slot = (struct map_slot){.key = key, .used = true};
        map->count++;
    }
    return &slot->value;
}

void map_remove(struct map *map, uint64_t key)
{
    if (!map_find(map, key))
        return;
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(slot_of(map, key) - map->slots);
    /* Pull back each later key that a search would no longer reach across the hole. */
    for (size_t i = (hole + 1) & mask; map->slots[i].used; i = (i + 1) & mask) {
        if (((i - home_of(map, map->slots[i].key)) & mask) >= ((i - hole) & mask)) {
            map->slots[hole] = map->slots[i];
            hole = i;
        }
    }
    map->slots[hole].used = false;
    map->count--;
}

const struct map_slot *map_next(const struct map *map, const struct map_slot *previous)
{
    for (size_t i = previous ? (size_t)(previous - map->slots) + 1 : 0; i < map->capacity; i++)
        if (map->slots[i].used)
            return &map->slots[i];
    return NULL;
}
