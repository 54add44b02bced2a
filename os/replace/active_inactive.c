/*
 * The active and inactive lists of Linux. Pages leave from the inactive list, unless they have been
 * referenced on two trips down it; the active list feeds it whenever it is the shorter. kswapd is
 * the daemon of watermarks.h.
 */
#include "os/kernel.h"
#include "os/replace/watermarks.h"

enum { INACTIVE, ACTIVE }; /* the domain's lists, and the choices of new_pages */
enum { SEEN };             /* the frame's word: it was referenced on its last trip */

struct refaults {
    uint64_t departures; /* from the inactive list; an evicted page keeps it as its history */
};

static uint64_t square_root(uint64_t value)
{
    uint64_t root = 0;
    for (uint64_t bit = 1ULL << 31; bit; bit >>= 1)
        if ((root | bit) * (root | bit) <= value)
            root |= bit;
    return root;
}

/* Linux's watermarks, but for the cap of 1/16, which only a memory of a few megabytes meets. */
static const char *resolve(struct os_config *config)
{
    uint64_t frames = config->machine.frames, shift = config->machine.page_shift;
    uint64_t kilobytes = smaller(larger(square_root(16 * (frames << shift >> 10)), 128), 262144);
    uint64_t min = smaller(kilobytes << 10 >> shift, frames / 16);
    uint64_t gap = larger(min / 4, frames / 1000);
    config_default(&config->free_low, smaller(min + gap, config->free_high));
    config_default(&config->free_high, smaller(config->free_low + gap, frames - 1));
    return watermarks_resolve(config);
}

static void activate(struct kernel *kernel, struct frame *frame)
{
    struct refaults *refaults = kernel->replace_state;
    refaults->departures++;
    frame->word[SEEN] = true;
    frame_move(frame, ACTIVE);
}

/* A page that would have stayed, had the inactive list had the active one's room, starts active. */
static void enter(struct kernel *kernel, struct frame *frame)
{
    const struct refaults *refaults = kernel->replace_state;
    uint64_t left_at = frame->page->history;
    bool soon_back = left_at && !frame->prefetched &&
                     refaults->departures - left_at <= domain_of(frame)->lists[ACTIVE].count;
    if (soon_back || kernel->config.new_pages == ACTIVE)
        activate(kernel, frame);
}

static void leave(struct kernel *kernel, struct frame *frame)
{
    struct refaults *refaults = kernel->replace_state;
    frame->page->history = ++refaults->departures;
}

static bool is_program_text(const struct frame *frame)
{
    return frame->page->executable && frame->page->from_file;
}

static bool inactive_is_short(const struct kernel *kernel, const struct domain *domain)
{
    uint64_t gigabytes = page_address(kernel, domain->frames) >> 30;
    uint64_t ratio = gigabytes ? square_root(10 * gigabytes) : 1;
    return domain->lists[INACTIVE].count * ratio < domain->lists[ACTIVE].count;
}

/* Being referenced keeps only program text on the active list. */
static void balance(struct kernel *kernel, struct domain *domain)
{
    while (inactive_is_short(kernel, domain)) {
        struct frame *frame = frame_of(domain->lists[ACTIVE].first);
        bool referenced = frame_examine(kernel, frame) && frame_clear_referenced(kernel, frame);
        frame_move(frame, referenced && is_program_text(frame) ? ACTIVE : INACTIVE);
    }
}

static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    for (uint64_t steps = 4 * domain->frames; steps > 0; steps--) {
        balance(kernel, domain);
        struct frame *frame = frame_of(domain->lists[INACTIVE].first);
        frame_examine(kernel, frame);
        unsigned references = frame_clear_referenced(kernel, frame); /* never 0 if it is pinned */
        if (references == 0)
            return frame;
        if (references > 1 || frame->word[SEEN] || is_program_text(frame)) {
            activate(kernel, frame);
        } else {
            frame->word[SEEN] = true;
            frame_move(frame, INACTIVE);
        }
    }
    return NULL;
}

const struct replace_policy replace_active_inactive = {
    .state_bytes = sizeof(struct refaults),
    .resolve = resolve,
    .enter = enter,
    .leave = leave,
    .victim = victim,
    .demand = watermarks_refill,
};
