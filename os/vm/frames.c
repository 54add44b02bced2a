#include "os/kernel.h"

static bool is_listed(unsigned state)
{
    return state <= FRAME_MODIFIED || state == FRAME_STORE;
}

static bool is_owned(unsigned state)
{
    return state >= FRAME_READING && state <= FRAME_LOCKED;
}

static void leave_state(struct kernel *kernel, struct frame *frame)
{
    if (is_listed(frame->state))
        list_remove(&kernel->frames.lists[frame->state], &frame->link);
    else if (frame->state == FRAME_RESIDENT)
        domain_leave(kernel, frame);
    if (is_owned(frame->state))
        frame->owner->frames--;
    kernel->frames.count[frame->state]--;
}

static void enter_state(struct kernel *kernel, struct frame *frame)
{
    kernel->frames.count[frame->state]++;
    if (is_owned(frame->state))
        frame->owner->frames++;
    if (is_listed(frame->state))
        list_append(&kernel->frames.lists[frame->state], &frame->link);
    else if (frame->state == FRAME_RESIDENT)
        domain_enter(kernel, frame);
}

void frame_set_state(struct kernel *kernel, struct frame *frame, enum frame_state state)
{
    leave_state(kernel, frame);
    frame->state = (uint8_t)state;
    if (!is_owned(state)) {
        frame_settle_guess(frame, false);
        frame->prefetched = frame->referenced = false;
    }
    enter_state(kernel, frame);
}

struct frame *frame_next_free(struct kernel *kernel)
{
    struct frames *frames = &kernel->frames;
    struct list *unused = &frames->lists[FRAME_UNUSED];
    kernel_work(kernel, WORK_FRAME, 1);
    if (unused->count == 0 && frames->touched < kernel->config.machine.frames) {
        list_append(unused, &frames->all[frames->touched++].link);
    } else if (unused->count == 0) {
        struct frame *oldest = frame_of(frames->lists[FRAME_CACHED].first);
        struct page *page = oldest->page;
        frame_discard(kernel, oldest);
        page_drop_if_unused(kernel, page);
    }
    return frame_of(unused->first);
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
    ++*(used ? &counters->prefetch_used : &counters->prefetch_wasted);
    frame->guess = GUESS_NONE;
}
