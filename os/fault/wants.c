#include "os/fault/page_in.h"
#include "os/kernel.h"

static struct want *first_want(const struct process *process)
{
    return MEMBER(process->wants.first, want, link);
}

void want_add(struct kernel *kernel, struct process *process, uint64_t first, uint64_t last,
              unsigned access, enum want_purpose purpose)
{
    if (purpose == WANT_HINT && process->attempt.hints_refused)
        return;
    process->attempt.hinted |= purpose == WANT_HINT;
    struct want *want = POOL_NEW(&kernel->pool, want, .page = first, .last = last, .access = access,
                                 .purpose = purpose);
    list_append(&process->wants, &want->link);
}

static void remove_want(struct kernel *kernel, struct process *process, struct want *want)
{
    list_remove(&process->wants, &want->link);
    pool_give(&kernel->pool, want, sizeof *want);
}

static bool is_for_instruction(const struct want *want)
{
    return want->purpose == WANT_FAULT || want->purpose == WANT_HINT;
}

/* Moves the want on to its next page that can be had. Returns that page's region, or NULL. */
static struct region *next_region(const struct kernel *kernel, const struct process *process,
                                  struct want *want)
{
    unsigned needed = is_for_instruction(want) ? access_permission(want->access) : PTE_R | PTE_X;
    while (want->page <= want->last) {
        struct region *region = region_in(process, want->page, want->last);
        if (!region)
            break;
        want->page = larger(want->page, region->first);
        if (!address_fits(kernel->format.address_bits, page_address(kernel, want->page)))
            break;
        if (region->protection & needed)
            return region;
        want->page = region->last + 1;
    }
    return NULL;
}

static enum page_in_result serve_page(struct kernel *kernel, struct process *process,
                                      struct region *region, const struct want *want)
{
    kernel_work(kernel, WORK_LOOKUP, 1);
    struct mapping *mapping = mapping_find(kernel, process, want->page);
    if (!mapping)
        mapping = mapping_create(kernel, process, region, want->page, want->access);
    if (!is_for_instruction(want) && region->protection & PTE_W &&
        mapping_is_copy_on_write(mapping))
        mapping_try_to_keep_page(kernel, mapping);
    mapping_pin(mapping);
    bool was_setting_up = kernel->setting_up;
    kernel->setting_up = want->purpose == WANT_RESIDENT;
    enum page_in_result result = page_in(kernel, mapping, region, want);
    kernel->setting_up = was_setting_up;
    if (result == PAGE_IN_DONE && want->purpose == WANT_LOCK)
        mapping_set_locked(kernel, mapping, true);
    return result;
}

static enum page_in_result serve_want(struct kernel *kernel, struct process *process,
                                      struct want *want)
{
    for (struct region *region; (region = next_region(kernel, process, want)); want->page++) {
        enum page_in_result result = serve_page(kernel, process, region, want);
        if (result != PAGE_IN_DONE)
            return result;
        if (!kernel_healthy(kernel))
            break;
    }
    return PAGE_IN_DONE;
}

static void finish_serving(struct kernel *kernel, struct process *process)
{
    if (process->in_fault)
        process->report->fault.runnable_at = kernel_now(kernel);
    else
        pins_release(kernel, process);
    process->in_fault = false;
    if (process->state != PROCESS_RUNNING)
        scheduler_set_state(kernel, process, PROCESS_READY);
}

void wants_serve(struct kernel *kernel, struct process *process)
{
    enum page_in_result result = process->reads ? PAGE_IN_READING : PAGE_IN_DONE;
    for (struct want *want; result == PAGE_IN_DONE && (want = first_want(process));) {
        result = serve_want(kernel, process, want);
        if (result == PAGE_IN_DONE)
            remove_want(kernel, process, want);
    }
    if (result == PAGE_IN_DONE) {
        finish_serving(kernel, process);
    } else if (result == PAGE_IN_NEEDS_FRAME) {
        scheduler_set_state(kernel, process, PROCESS_NEEDS_FRAME);
        scheduler_stall(kernel, process);
    } else {
        scheduler_set_state(kernel, process, PROCESS_READING);
    }
}

void wants_finish_read(struct kernel *kernel, struct transfer *transfer)
{
    LIST_FOR_EACH(item, &transfer->items, transfer_item, link)
        if (item->mapping)
            page_in_arrive(kernel, item->mapping);
    transfer->process->reads--;
    wants_serve(kernel, transfer->process);
    LIST_FOR_EACH(waiter, &transfer->waiters, process, queue_link)
        wants_serve(kernel, waiter);
}

static void refuse_hints(struct kernel *kernel, struct process *process)
{
    process->attempt.hinted = false;
    process->attempt.hints_refused = true;
    pins_release(kernel, process);
    LIST_FOR_EACH(want, &process->wants, want, link)
        if (want->purpose == WANT_HINT)
            remove_want(kernel, process, want);
}

static bool release_others(struct kernel *kernel, const struct process *senior)
{
    bool released = false;
    FOR_EACH_PROCESS(process, kernel) {
        if (process != senior && process->attempt.pins.count) {
            pins_release(kernel, process);
            released = true;
        }
    }
    return released;
}

/* A page that cannot leave keeps the tables of everyone who maps it, needed or not. */
static bool withdraw_bystanders(struct kernel *kernel)
{
    bool withdrawn = false;
    FOR_EACH_PROCESS(process, kernel)
        LIST_FOR_EACH(mapping, &process->mappings, mapping, process_link)
            if (mapping->present && !mapping->pinned && !mapping->locked) {
                mapping_withdraw(kernel, mapping);
                withdrawn = true;
            }
    return withdrawn;
}

static bool waits_for_swap(const struct kernel *kernel)
{
    return kernel->store.pages.count || kernel->frames.count[FRAME_STRANDED];
}

static bool fill_swap(struct kernel *kernel)
{
    if (kernel->frames.count[FRAME_STRANDED])
        swap_release_spare_copies(kernel);
    return pager_write_stranded(kernel) || store_spill(kernel, kernel->store.pages.count);
}

/* Nothing will free a frame, so everything gives way to the process that has waited longest. */
static void break_deadlock(struct kernel *kernel, struct process *senior)
{
    if (release_others(kernel, senior) || withdraw_bystanders(kernel) || fill_swap(kernel))
        return;
    if (senior->in_fault && senior->attempt.hinted)
        refuse_hints(kernel, senior);
    else if (waits_for_swap(kernel))
        swap_run_out(kernel);
    else if (senior->in_fault)
        attempt_give_up(kernel, senior);
    else
        KERNEL_STOP(kernel,
                    "too few frames: process {} wants more pages locked or resident than fit in "
                    "the {} frames of memory; raise mem.frames",
                    senior->number, kernel->config.machine.frames);
}

RARELY static void serve_in_turn(struct kernel *kernel)
{
    const struct scheduler *scheduler = &kernel->scheduler;
    for (struct process *senior; !kernel->stopped && (senior = queue_first(&scheduler->needy));) {
        if (frames_free(kernel) || !kernel->frames.count[FRAME_WRITING])
            wants_serve(kernel, senior);
        if (senior->state != PROCESS_NEEDS_FRAME)
            continue;
        transfers_start(kernel, DISK_WRITE);
        if (kernel->disk.under_way || scheduler->running || scheduler->ready.count)
            break;
        break_deadlock(kernel, senior);
    }
}

void wants_serve_needy(struct kernel *kernel)
{
    if (kernel->scheduler.needy.count)
        serve_in_turn(kernel);
    transfers_start(kernel, DISK_WRITE);
}
