/*
 * The Solaris page scanner. Two hands circle physical memory: the front one clears referenced bits,
 * and the back one frees the pages that are still unreferenced when it comes by.
 */
#include "os/kernel.h"
#include "os/replace/clock.h"

enum { RULES_TEXTBOOK, RULES_ILLUMOS };
enum { AVERAGE_SAMPLES = 30, AVERAGE_SCALE = 1024 };

struct two_hand {
    uint64_t back;            /* the frame under the back hand */
    uint64_t remainder;       /* of earlier quotas: pages, times cycles a second */
    uint64_t epoch, spent;    /* illumos has one quota an interval, however often it is woken */
    uint64_t share_doublings; /* of share_limit, while nothing else can be freed */
    uint64_t sample;          /* the number of the latest one */
    uint64_t shortfall;       /* the mean of lotsfree less free frames, times AVERAGE_SCALE */
};

static void derive(struct os_config *config)
{
    uint64_t frames = config->machine.frames, shift = config->machine.page_shift;
    bool illumos = config->two_hand_rules == RULES_ILLUMOS;
    uint64_t least_free = illumos ? (512ULL << 10) >> shift : 4;
    uint64_t fastest = illumos ? (64ULL << 20) >> shift : 8192;
    config_default(&config->lotsfree, larger(frames / 64, smaller(least_free, frames / 8)));
    config_default(&config->desfree, config->lotsfree / 2);
    config_default(&config->minfree, config->desfree / 2);
    config_default(&config->fastscan, larger(1, smaller(frames / 2, fastest)));
    config_default(&config->slowscan,
                   larger(1, smaller(config->fastscan / (illumos ? 10 : 1), 100)));
    config_default(&config->handspread, smaller(config->fastscan, frames / 2));
}

static const char *resolve(struct os_config *config)
{
    derive(config);
    if (config->lotsfree >= config->machine.frames)
        return "os.two_hand.lotsfree: it must be less than the frames of memory";
    if (config->desfree > config->lotsfree)
        return "os.two_hand.desfree: it must not be more than os.two_hand.lotsfree";
    if (config->minfree > config->desfree)
        return "os.two_hand.minfree: it must not be more than os.two_hand.desfree";
    if (config->slowscan > config->fastscan)
        return "os.two_hand.slowscan: it must not be more than os.two_hand.fastscan";
    if (config->handspread >= config->machine.frames)
        return "os.two_hand.handspread: it must be less than the frames of memory";
    return NULL;
}

/* The free frames that the scanner works towards. It is global, so local scope turns it off. */
static uint64_t target(const struct kernel *kernel)
{
    return domains_are_local(kernel) ? 0
                                     : kernel->config.lotsfree << kernel->config.priority_paging;
}

/* Pages a second. */
static uint64_t scan_rate(const struct kernel *kernel)
{
    uint64_t free = frames_free(kernel), top = target(kernel);
    if (free >= top)
        return 0;
    return (kernel->config.slowscan * free + kernel->config.fastscan * (top - free)) / top;
}

static bool is_spared(const struct kernel *kernel, const struct page *page)
{
    const struct two_hand *hands = kernel->replace_state;
    return page->mapped > kernel->config.share_limit << hands->share_doublings ||
           (!page->file_data && frames_free(kernel) &&
            frames_free_soon(kernel) >= kernel->config.lotsfree);
}

/* The frames that one step finds idle; either may be NULL. */
struct idle {
    struct frame *back, *front;
};

static struct idle step(struct kernel *kernel)
{
    struct two_hand *hands = kernel->replace_state;
    uint64_t frames = kernel->config.machine.frames;
    uint64_t ahead = hands->back + kernel->config.handspread;
    struct frame *front = &kernel->frames.all[ahead < frames ? ahead : ahead - frames];
    struct frame *back = &kernel->frames.all[hands->back];
    hands->back = hands->back + 1 < frames ? hands->back + 1 : 0;

    struct idle idle = {0};
    if (frame_is_evictable(front) && !is_spared(kernel, front->page) &&
        !frame_clear_referenced(kernel, front) && kernel->config.two_hand_rules == RULES_ILLUMOS &&
        front != back)
        idle.front = front;
    if (frame_examine(kernel, back) && !is_spared(kernel, back->page) &&
        !frame_referenced(kernel, back))
        idle.back = back;
    return idle;
}

/* The pages that the present rate gives for the interval. Fractions carry over. */
static uint64_t quota_for(struct kernel *kernel, uint64_t interval)
{
    struct two_hand *hands = kernel->replace_state;
    uint64_t frequency = kernel->config.machine.frequency, due;
    if (__builtin_mul_overflow(scan_rate(kernel), interval, &due) || due > UINT64_MAX - frequency)
        due = UINT64_MAX - frequency;
    if (kernel->config.two_hand_rules == RULES_ILLUMOS) {
        uint64_t epoch = kernel_now(kernel) / interval;
        hands->spent = epoch == hands->epoch ? hands->spent : 0;
        hands->epoch = epoch;
        return excess(larger(1, due / frequency), hands->spent);
    }
    due += hands->remainder;
    hands->remainder = due % frequency;
    return due / frequency;
}

/* Stops early once enough is free. */
static void scan(struct kernel *kernel, uint64_t interval)
{
    struct two_hand *hands = kernel->replace_state;
    uint64_t quota = smaller(quota_for(kernel, interval), 2 * kernel->config.machine.frames);
    uint64_t scanned = 0;
    for (; scanned < quota && frames_free_soon(kernel) < target(kernel); scanned++) {
        struct idle idle = step(kernel);
        if (idle.front)
            pager_evict(kernel, idle.front);
        if (idle.back)
            pager_evict(kernel, idle.back);
    }
    hands->spent += scanned;
    if (frames_free_soon(kernel) >= target(kernel) && hands->share_doublings)
        hands->share_doublings--;
    if (scanned)
        daemon_ran(kernel, scanned);
}

/* The scanner sleeps only while there is no shortfall, so samples that it missed are zeros. */
static bool sample_shortfall(struct kernel *kernel)
{
    struct two_hand *hands = kernel->replace_state;
    uint64_t sample = kernel_now(kernel) / larger(1, kernel->config.average_time / AVERAGE_SAMPLES);
    if (sample == hands->sample)
        return false;
    for (; hands->sample < sample && hands->shortfall >= AVERAGE_SAMPLES; hands->sample++)
        hands->shortfall -= hands->shortfall / AVERAGE_SAMPLES;
    hands->sample = sample;
    hands->shortfall +=
        excess(kernel->config.lotsfree, frames_free(kernel)) * AVERAGE_SCALE / AVERAGE_SAMPLES;
    return true;
}

static void swap_out_idle_processes(struct kernel *kernel)
{
    const struct two_hand *hands = kernel->replace_state;
    const struct os_config *config = &kernel->config;
    if (hands->shortfall <= (config->lotsfree - config->desfree) * AVERAGE_SCALE)
        return;
    LIST_FOR_EACH(process, &kernel->scheduler.sleeping, process, queue_link)
        if (frames_free_soon(kernel) < config->desfree && !process->load.swapped_out &&
            kernel_now(kernel) - process->last_ran_at >= config->idle_time)
            load_swap_out(kernel, process);
}

static uint64_t period(const struct kernel *kernel)
{
    const struct os_config *config = &kernel->config;
    if (frames_free(kernel) >= target(kernel))
        return 0;
    bool hurry = frames_free(kernel) < config->desfree && config->two_hand_rules == RULES_TEXTBOOK;
    return hurry ? config->two_hand_short_interval : config->two_hand_interval;
}

static void tick(struct kernel *kernel)
{
    if (sample_shortfall(kernel))
        swap_out_idle_processes(kernel);
    if (period(kernel))
        scan(kernel, period(kernel));
}

static void demand(struct kernel *kernel, struct process *process)
{
    (void)process;
    if (frames_free(kernel) < kernel->config.minfree && period(kernel))
        scan(kernel, period(kernel));
}

/* With nothing free the hands turn without a quota. Within one process there is only one hand. */
static struct frame *victim(struct kernel *kernel, struct domain *domain)
{
    struct two_hand *hands = kernel->replace_state;
    if (domain->process)
        return clock_second_chance(kernel, domain);
    for (;; hands->share_doublings++) {
        for (uint64_t steps = 2 * kernel->config.machine.frames; steps > 0; steps--) {
            struct idle idle = step(kernel);
            if (idle.back || idle.front)
                return idle.back ? idle.back : idle.front;
        }
        /* One process can map a page many times, so only the pages themselves can tell. */
        bool any_spared = false;
        FOR_EACH_FRAME(frame, &domain->lists[0])
            any_spared |= is_spared(kernel, frame->page);
        if (!any_spared)
            return NULL;
    }
}

static void gauge(const struct kernel *kernel, struct os_gauges *gauges)
{
    const struct two_hand *hands = kernel->replace_state;
    gauges->scan_rate = scan_rate(kernel);
    gauges->hand = hands->back;
    if (domains_are_local(kernel))
        clock_gauge(kernel, gauges);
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
