/* sort KIB: quicksorts records in place. The working set starts as all of them and then shrinks. */
#include "workloads/programs/workload.h"

#include <stddef.h>

struct record {
    uint64_t key;
    char payload[248];
};

static void swap(struct record *a, struct record *b)
{
    struct record kept = *a;
    *a = *b;
    *b = kept;
}

static void quicksort(struct record *records, ptrdiff_t first, ptrdiff_t last)
{
    while (first < last) {
        uint64_t pivot = records[first + (last - first) / 2].key;
        ptrdiff_t low = first, high = last;
        while (low <= high) {
            while (records[low].key < pivot)
                low++;
            while (records[high].key > pivot)
                high--;
            if (low <= high)
                swap(&records[low++], &records[high--]);
        }
        quicksort(records, first, high);
        first = low;
    }
}

int main(int argc, char **argv)
{
    size_t count = data_size(argc, argv) / sizeof(struct record);
    struct record *records = allocate(count, sizeof *records);
    for (size_t i = 0; i < count; i++)
        records[i].key = scramble(i);
    quicksort(records, 0, (ptrdiff_t)count - 1);
    uint64_t ascents = 0;
    for (size_t i = 1; i < count; i++)
        ascents += records[i - 1].key < records[i].key;
    return finish(records, ascents);
}
