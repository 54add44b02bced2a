#include "os/replace/heap.h"

#include "os/kernel.h"

static bool precedes(const struct frame *a, const struct frame *b)
{
    return a->word[0] != b->word[0] ? a->word[0] < b->word[0] : a->word[1] < b->word[1];
}

static void put(struct domain *domain, size_t index, struct frame *frame)
{
    ((struct frame **)domain->heap.items)[index] = frame;
    frame->heap_index = (uint32_t)index;
}

void heap_update(struct frame *frame)
{
    struct domain *domain = domain_of(frame);
    size_t index = frame->heap_index;
    for (; index > 0 && precedes(frame, heap_at(domain, (index - 1) / 2)); index = (index - 1) / 2)
        put(domain, index, heap_at(domain, (index - 1) / 2));
    for (size_t child; (child = 2 * index + 1) < domain->heap.count; index = child) {
        if (child + 1 < domain->heap.count &&
            precedes(heap_at(domain, child + 1), heap_at(domain, child)))
            child++;
        if (!precedes(heap_at(domain, child), frame))
            break;
        put(domain, index, heap_at(domain, child));
    }
    put(domain, index, frame);
}

void heap_insert(struct kernel *kernel, struct frame *frame)
{
    struct vector *heap = &domain_of(frame)->heap;
    frame->heap_index = (uint32_t)heap->count;
    vector_resize(&kernel->pool, heap, heap->count + 1, sizeof frame);
    heap_update(frame);
}

void heap_insert_as_newest(struct kernel *kernel, struct frame *frame)
{
    frame->word[1] = domain_of(frame)->word[0]++;
    heap_insert(kernel, frame);
}

void heap_remove(struct kernel *kernel, struct frame *frame)
{
    (void)kernel;
    struct domain *domain = domain_of(frame);
    struct frame *last = heap_at(domain, --domain->heap.count);
    if (last == frame)
        return;
    last->heap_index = frame->heap_index;
    heap_update(last);
}

/* Looks below a frame only if it is pinned. */
static struct frame *lowest_from(struct kernel *kernel, const struct domain *domain, size_t index)
{
    if (index >= domain->heap.count)
        return NULL;
    if (frame_examine(kernel, heap_at(domain, index)))
        return heap_at(domain, index);
    struct frame *left = lowest_from(kernel, domain, 2 * index + 1);
    struct frame *right = lowest_from(kernel, domain, 2 * index + 2);
    return !left || (right && precedes(right, left)) ? right : left;
}

struct frame *heap_lowest(struct kernel *kernel, struct domain *domain)
{
    return lowest_from(kernel, domain, 0);
}

struct frame *heap_lowest_at_present(struct kernel *kernel, struct domain *domain,
                                     uint64_t (*present_key)(struct kernel *kernel,
                                                             struct frame *frame))
{
    for (struct frame *frame; (frame = heap_lowest(kernel, domain));) {
        uint64_t key = present_key(kernel, frame);
        if (key == frame->word[0])
            return frame;
        heap_set_key(frame, key);
    }
    return NULL;
}
