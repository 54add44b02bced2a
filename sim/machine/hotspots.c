#include "sim/machine/hotspots.h"

#include "sim/base/alloc.h"

#include <stdlib.h>

struct hotspot *hotspots_at(struct hotspots *hotspots, uint32_t process, uint64_t address)
{
    struct hotspot *latest = hotspots->count ? &hotspots->items[hotspots->latest] : NULL;
    if (latest && latest->process == process && latest->address == address)
        return latest;
    uint64_t key = address ^ (uint64_t)process << 50;
    for (const uint64_t *place; (place = map_find(&hotspots->places, key)); key++) {
        struct hotspot *hotspot = &hotspots->items[hotspots->latest = *place];
        if (hotspot->process == process && hotspot->address == address)
            return hotspot;
    }
    if (hotspots->count == HOTSPOTS_MAX)
        return NULL;
    hotspots->items = must_reserve(hotspots->items, &hotspots->capacity, hotspots->count + 1,
                                   sizeof *hotspots->items);
    *map_at(&hotspots->places, key) = hotspots->count;
    hotspots->items[hotspots->count] = (struct hotspot){.process = process, .address = address};
    return &hotspots->items[hotspots->count++];
}

size_t hotspots_costliest(const struct hotspots *hotspots, struct hotspot *costliest, size_t room)
{
    size_t count = 0;
    for (size_t i = 0; i < hotspots->count; i++) {
        const struct hotspot *hotspot = &hotspots->items[i];
        size_t at = count;
        for (; at > 0 && costliest[at - 1].cycles < hotspot->cycles; at--)
            if (at < room)
                costliest[at] = costliest[at - 1];
        if (at < room)
            costliest[at] = *hotspot;
        count += count < room;
    }
    return count;
}

void hotspots_clear(struct hotspots *hotspots)
{
    free(hotspots->items);
    map_release(&hotspots->places);
    *hotspots = (struct hotspots){0};
}
