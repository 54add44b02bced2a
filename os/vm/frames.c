#include "os/kernel.h"

/* A run is at least two frames long. */
uint64_t frames_bytes(const struct os_config *config)
{
    uint64_t frames = config->machine.frames;
    return frames * sizeof(struct frame) +
           (config->large_pages ? frames / 2 * sizeof(struct frame_run) : 0);
}

void frames_init(struct kernel *kernel, void *zeros)
{
    struct frames *frames = &kernel->frames;
    frames->all = zeros;
    frames->count[FRAME_UNUSED] = kernel->config.machine.frames;
    if (kernel->config.large_pages)
        frames->runs = (struct frame_run *)(frames->all + kernel->config.machine.frames);
}

static void stack_run(struct frames *frames, struct frame_run *run)
{
    if (run->stacked)
        return;
    *run = (struct frame_run){.next = frames->free_runs, .stacked = true};
    frames->free_runs = run;
}

static bool is_free(unsigned state)
{
    return state <= FRAME_CACHED;
}

static void update_run(struct kernel *kernel, const struct frame *frame, bool freed)
{
    unsigned bits = kernel->format.index_bits;
    uint64_t number = frame_number(kernel, frame) >> bits;
    if (number == kernel->config.machine.frames >> bits)
        return; /* memory ends within it */
    struct frame_run *run = &kernel->frames.runs[number];
    if (!freed)
        run->busy++;
    else if (--run->busy == 0)
        stack_run(&kernel->frames, run);
}

static bool is_listed(unsigned state)
{
    return state <= FRAME_STRANDED || state == FRAME_STORE;
}

static bool is_owned(unsigned state)
{
    return state >= FRAME_READING && state <= FRAME_LOCKED;
}

void frame_set_state(struct kernel *kernel, struct frame *frame, enum frame_state state)
{
    struct frames *frames = &kernel->frames;
    unsigned old = frame->state;
    if (frames->runs && is_free(state) != is_free(old))
        update_run(kernel, frame, is_free(state));
    if (old == FRAME_RESIDENT)
        domain_leave(kernel, frame);
    else if (is_listed(old))
        list_remove(&frames->lists[old], &frame->link);

    frames->count[old]--;
    frames->count[state]++;
    frame->state = (uint8_t)state;
    if (is_owned(old) && !is_owned(state)) {
        frame->owner->frames--;
        frame_settle_guess(frame, false);
        frame->prefetched = frame->referenced = false;
    } else if (is_owned(state) && !is_owned(old)) {
        frame->owner->frames++;
    }

    if (state == FRAME_RESIDENT)
        domain_enter(kernel, frame);
    else if (is_listed(state))
        list_append(&frames->lists[state], &frame->link);
}

static void touch_up_to(struct frames *frames, uint64_t end)
{
    while (frames->touched < end)
        list_append(&frames->lists[FRAME_UNUSED], &frames->all[frames->touched++].link);
}

void frame_empty(struct kernel *kernel, struct frame *frame)
{
    struct page *page = frame->page;
    if (page) {
        frame_discard(kernel, frame);
        page_drop_if_unused(kernel, page);
    }
}

struct frame *frame_next_free(struct kernel *kernel)
{
    struct frames *frames = &kernel->frames;
    const struct list *unused = &frames->lists[FRAME_UNUSED];
    kernel_work(kernel, WORK_FRAME, 1);
    if (unused->count == 0 && frames->touched < kernel->config.machine.frames)
        touch_up_to(frames, frames->touched + 1);
    else if (unused->count == 0)
        frame_empty(kernel, frame_of(frames->lists[FRAME_CACHED].first));
    return frame_of(unused->first);
}

struct frame *frames_free_run(struct kernel *kernel)
{
    struct frames *frames = &kernel->frames;
    uint64_t length = large_page_frames(kernel);
    for (; frames->free_runs && frames->free_runs->busy;
         frames->free_runs = frames->free_runs->next)
        frames->free_runs->stacked = false;
    uint64_t run = frames->free_runs ? (uint64_t)(frames->free_runs - frames->runs)
                                     : (frames->touched + length - 1) / length;
    if ((run + 1) * length > kernel->config.machine.frames)
        return NULL;
    touch_up_to(frames, (run + 1) * length);
    stack_run(frames, &frames->runs[run]); /* in case the caller leaves it */
    return &frames->all[run * length];
}

void frame_discard(struct kernel *kernel, struct frame *frame)
{
    frame_set_state(kernel, frame, frame->writes ? FRAME_WRITING : FRAME_UNUSED);
    frame->page->frame = NULL;
    frame->page = NULL;
}

void frame_change_owner(struct kernel *kernel, struct frame *frame, struct process *owner)
{
    bool other_domain = frame->state == FRAME_RESIDENT && owner->domain != frame->owner->domain;
    if (other_domain)
        domain_leave(kernel, frame);
    frame->owner->frames--;
    frame->owner = owner;
    owner->frames++;
    if (other_domain)
        domain_enter(kernel, frame);
}

void frame_settle_guess(struct frame *frame, bool used)
{
    if (frame->guess == GUESS_NONE)
        return;
    struct os_counters *counters = &frame->owner->report->counters;
    if (frame->guess == GUESS_LARGE)
        counters->large_wasted += !used;
    else
        ++*(used ? &counters->prefetch_used : &counters->prefetch_wasted);
    frame->guess = GUESS_NONE;
}
