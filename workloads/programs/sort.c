/* sort KIB: quicksorts records in place. The working set starts as all of them and then shrinks. */
#include "workloads/programs/workload.h"

#include <stddef.h>

enum { FIELDS = 64 };

struct record {
    uint64_t fields[FIELDS]; /* the first is the key */
};

static void swap(struct record *restrict a, struct record *restrict b)
{
    for (size_t i = 0; i < FIELDS; i++) {
        uint64_t kept = a->fields[i];
        a->fields[i] = b->fields[i];
        b->fields[i] = kept;
    }
}

static void quicksort(struct record *records, ptrdiff_t first, ptrdiff_t last)
{
    while (first < last) {
        uint64_t pivot = records[first + (last - first) / 2].fields[0];
        ptrdiff_t low = first, high = last;
        while (low <= high) {
            while (records[low].fields[0] < pivot)
                low++;
            while (records[high].fields[0] > pivot)
                high--;
            if (low < high)
                swap(&records[low], &records[high]);
            if (low <= high)
                low++, high--;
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
        records[i].fields[0] = scramble(i);
    quicksort(records, 0, (ptrdiff_t)count - 1);
    uint64_t ascents = 0;
    for (size_t i = 1; i < count; i++)
        ascents += records[i - 1].fields[0] < records[i].fields[0];
    return finish(records, ascents);
}
