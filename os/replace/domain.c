#include "os/kernel.h"

struct domain *domain_of(const struct frame *frame)
{
    return frame->owner->domain;
}

struct domain *domain_after(struct kernel *kernel, const struct domain *domain)
{
    if (!domains_are_local(kernel))
        return domain ? NULL : &kernel->domain;
    const struct link *next =
        domain ? domain->process->live_link.next : kernel->scheduler.live.first;
    return next ? MEMBER(next, process, live_link)->domain : NULL;
}

void frame_move(struct frame *frame, unsigned list)
{
    struct domain *domain = domain_of(frame);
    list_remove(&domain->lists[frame->list], &frame->link);
    frame->list = (uint8_t)list;
    list_append(&domain->lists[list], &frame->link);
}

struct frame *domain_oldest(struct kernel *kernel, struct domain *domain)
{
    FOR_EACH_FRAME(frame, &domain->lists[0])
        if (frame_examine(kernel, frame))
            return frame;
    return NULL;
}

void daemon_ran(struct kernel *kernel, uint64_t scanned)
{
    kernel->scheduler.last->report->counters.daemon_runs++;
    kernel_note(kernel, OS_NOTE_SCAN, kernel->scheduler.last, 0, scanned);
}

void daemon_ran_since(struct kernel *kernel, uint64_t examined)
{
    if (kernel->examined > examined)
        daemon_ran(kernel, kernel->examined - examined);
}

void domain_enter(struct kernel *kernel, struct frame *frame)
{
    struct domain *domain = domain_of(frame);
    domain->frames++;
    frame->list = 0;
    frame->word[0] = frame->word[1] = 0;
    list_append(&domain->lists[0], &frame->link);
    if (kernel->replace->enter)
        kernel->replace->enter(kernel, frame);
}

void domain_leave(struct kernel *kernel, struct frame *frame)
{
    struct domain *domain = domain_of(frame);
    if (kernel->replace->leave)
        kernel->replace->leave(kernel, frame);
    list_remove(&domain->lists[frame->list], &frame->link);
    domain->frames--;
}

struct frame *domain_victim(struct kernel *kernel, struct domain *domain)
{
    struct frame *victim = domain->frames ? kernel->replace->victim(kernel, domain) : NULL;
    if (!victim || frame_is_evictable(victim))
        return victim;
    KERNEL_STOP(kernel, "the replacement policy chose frame {}, which is pinned or not resident",
                frame_number(kernel, victim));
    return NULL;
}

static uint64_t fair_share(const struct kernel *kernel, const struct process *process)
{
    uint64_t quota = process_quota(kernel, process);
    return quota ? quota
                 : kernel->frames.count[FRAME_RESIDENT] / larger(1, processes_in_memory(kernel));
}

/* The processes give way in turn: the search goes on from where it last ended. */
static struct frame *victim_of_another(struct kernel *kernel, bool only_above_share)
{
    const struct list *live = &kernel->scheduler.live;
    for (uint64_t i = 0; i < live->count; i++) {
        const struct process *last = kernel->last_to_give_way;
        bool has_next = last && last->state != PROCESS_ABSENT && last->live_link.next;
        struct process *process =
            MEMBER(has_next ? last->live_link.next : live->first, process, live_link);
        kernel->last_to_give_way = process;
        if (only_above_share && process->domain->frames <= fair_share(kernel, process))
            continue;
        struct frame *victim = domain_victim(kernel, process->domain);
        if (victim)
            return victim;
    }
    return NULL;
}

struct frame *domains_victim_for(struct kernel *kernel, struct process *process)
{
    if (!domains_are_local(kernel))
        return domain_victim(kernel, &kernel->domain);
    struct frame *victim = NULL;
    if (process->domain->frames < fair_share(kernel, process))
        victim = victim_of_another(kernel, true);
    if (!victim)
        victim = domain_victim(kernel, process->domain);
    return victim ? victim : victim_of_another(kernel, false);
}
