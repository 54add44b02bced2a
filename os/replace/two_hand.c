/*
 * The Solaris page scanner. Two hands circle physical memory: the front one clears referenced bits,
 * and the back one frees the pages that are still unreferenced when it comes by.
 */
#include "os/kernel.h"
#include "os/replace/clock.h"

struct two_hand {
    uint64_t back;      /* the frame under the back hand */
    uint64_t remainder; /* of earlier quotas, in pages times cycles a second */
};

static const char *resolve(struct os_config *config)
{
    uint64_t frames = config->machine.frames;
    config_default(&config->lotsfree, larger(frames / 64, smaller(4, frames / 8)));
    config_default(&config->desfree, config->lotsfree / 2);
    config_default(&config->minfree, config->desfree / 2);
    config_default(&config->fastscan, larger(1, smaller(frames / 2, 8192)));
    config_default(&config->slowscan, larger(1, smaller(config->fastscan / 2, 100)));
    config_default(&config->handspread, smaller(config->fastscan, frames / 2));
    if (config->lotsfree >= frames)
        return "os.two_hand.lotsfree: it must be less than the frames of memory";
    if (config->desfree > config->lotsfree)
        return "os.two_hand.desfree: it must not be more than os.two_hand.lotsfree";
    if (config->minfree > config->desfree)
        return "os.two_hand.minfree: it must not be more than os.two_hand.desfree";
    if (config->slowscan > config->fastscan)
        return "os.two_hand.slowscan: it must not be more than os.two_hand.fastscan";
    if (config->handspread >= frames)
        return "os.two_hand.handspread: it must be less than the frames of memory";
    return NULL;
}

/* Pages a second. */
static uint64_t scan_rate(const struct kernel *kernel)
{
    const struct os_config *config = &kernel->config;
    uint64_t free = frames_free(kernel);
    if (free >= config->lotsfree)
        return 0;
    return (config->slowscan * free + config->fastscan * (config->lotsfree - free)) /
           config->lotsfree;
}

/* Moves both hands on by one frame. Returns the page that the back hand found idle, if any. */
static struct frame *step(struct kernel *kernel)
{
    struct two_hand *hands = kernel->replace_state;
    uint64_t frames = kernel->config.machine.frames;
    uint64_t ahead = hands->back + kernel->config.handspread;
    struct frame *front = &kernel->frames.all[ahead < frames ? ahead : ahead - frames];
    struct frame *back = &kernel->frames.all[hands->back];
    hands->back = hands->back + 1 < frames ? hands->back + 1 : 0;
    if (frame_is_evictable(front))
        frame_clear_referenced(kernel, front);
    return frame_examine(kernel, back) && !frame_referenced(kernel, back) ? back : NULL;
}

/* Scans what the rate allows for `interval`, and stops early once enough is free. */
static void scan(struct kernel *kernel, uint64_t interval)
{
    struct two_hand *hands = kernel->replace_state;
    const struct os_config *config = &kernel->config;
    uint64_t frequency = config->machine.frequency, due;
    if (__builtin_mul_overflow(scan_rate(kernel), interval, &due) || due > UINT64_MAX - frequency)
        due = UINT64_MAX - frequency;
    due += hands->remainder;
    hands->remainder = due % frequency;
    uint64_t quota = smaller(due / frequency, 2 * config->machine.frames), scanned = 0;
    for (; scanned < quota && frames_free_soon(kernel) < config->lotsfree; scanned++) {
        struct frame *idle = step(kernel);
        if (idle)
            pager_evict(kernel, idle);
    }
    if (scanned)
        daemon_ran(kernel, scanned);
}

static uint64_t period(const struct kernel *kernel)
{
    const struct os_config *config = &kernel->config;
    uint64_t free = frames_free(kernel);
    return free < config->desfree    ? config->two_hand_short_interval
           : free < config->lotsfree ? config->two_hand_interval
                                     : 0;
}

static void tick(struct kernel *kernel)
{
    scan(kernel, period(kernel));
}

static void demand(struct kernel *kernel, struct process *process)
{
    (void)process;
    if (frames_free(kernel) < kernel->config.minfree)
        scan(kernel, kernel->config.two_hand_short_interval);
}

/* With nothing free the hands turn without a quota. Within one process there is only one. */
static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    if (domain->process)
        return clock_sweep(kernel, domain, 1);
    struct frame *idle = NULL;
    for (uint64_t steps = 2 * kernel->config.machine.frames; !idle && steps > 0; steps--)
        idle = step(kernel);
    return idle;
}

static void gauge(const struct kernel *kernel, struct os_gauges *gauges)
{
    const struct two_hand *hands = kernel->replace_state;
    gauges->scan_rate = scan_rate(kernel);
    gauges->hand = hands->back;
}

const struct replace_policy replace_two_hand = {
    .state_bytes = sizeof(struct two_hand),
    .resolve = resolve,
    .victim = victim,
    .demand = demand,
    .period = period,
    .tick = tick,
    .gauge = gauge,
};
