/* hash KIB: counts keys in a hash table. Nine lookups in ten go to a few hot keys. */
#include "workloads/programs/workload.h"

enum { LOOKUPS_PER_BUCKET = 4, HOT_SHARE = 128 };

struct bucket {
    uint64_t key; /* 0: free */
    uint64_t count;
    char value[240];
};

static struct bucket *find(struct bucket *table, size_t size, uint64_t key)
{
    size_t i = scramble(key) % size;
    while (table[i].key != key && table[i].key != 0)
        i = (i + 1) % size;
    table[i].key = key;
    return &table[i];
}

int main(int argc, char **argv)
{
    size_t size = data_size(argc, argv) / sizeof(struct bucket);
    struct bucket *table = allocate(size, sizeof *table);
    size_t keys = size / 2, hot_keys = keys / HOT_SHARE + 1;
    uint64_t sum = 0;
    for (size_t i = 0; i < LOOKUPS_PER_BUCKET * size; i++) {
        uint64_t key = 1 + scramble(i) % (i % 10 == 0 ? keys : hot_keys);
        sum += ++find(table, size, key)->count;
    }
    return finish(table, sum);
}
