/* chase KIB: follows a ring of pointers in random order. There is no locality at all. */
#include "workloads/programs/workload.h"

enum { LAPS = 16 };

struct node {
    struct node *next;
    uint64_t payload[63];
};

/* Sattolo's shuffle, which leaves one cycle through every node. */
static void link_ring(struct node *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        nodes[i].next = &nodes[i];
        nodes[i].payload[0] = i;
    }
    for (size_t i = count - 1; i > 0; i--) {
        struct node *other = &nodes[scramble(i) % i], *next = other->next;
        other->next = nodes[i].next;
        nodes[i].next = next;
    }
}

int main(int argc, char **argv)
{
    size_t count = data_size(argc, argv) / sizeof(struct node);
    struct node *nodes = allocate(count, sizeof *nodes);
    link_ring(nodes, count);
    uint64_t sum = 0;
    const struct node *node = nodes;
    for (size_t step = 0; step < LAPS * count; step++, node = node->next)
        sum = sum * 3 + node->payload[0];
    return finish(nodes, sum);
}
