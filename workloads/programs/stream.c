/* stream KIB: sweeps three arrays from end to end, again and again. LRU's worst case. */
#include "workloads/programs/workload.h"

enum { PASSES = 4 };

int main(int argc, char **argv)
{
    size_t count = data_size(argc, argv) / sizeof(uint64_t) / 3;
    uint64_t *a = allocate(3 * count, sizeof *a), *b = a + count, *c = b + count;
    for (size_t i = 0; i < count; i++) {
        b[i] = i;
        c[i] = count - i;
    }
    for (uint64_t pass = 0; pass < PASSES; pass++)
        for (size_t i = 0; i < count; i++)
            a[i] += b[i] + pass * c[i];
    return finish(a, a[count / 2]);
}
