#include "os/calls.h"

#include "os/fault/prefetch.h"
#include "os/kernel.h"

/* From this many pages on, one flush of the address space replaces a flush for each. */
enum { FLUSH_CEILING = 33 };

typedef void mapping_action(struct kernel *kernel, struct mapping *mapping);

/* Counts the present pages, and acts on all. It walks the range or the process's, if fewer. */
static uint64_t for_range(struct kernel *kernel, struct process *process, uint64_t first,
                          uint64_t pages, mapping_action *action)
{
    uint64_t present = 0;
    bool by_list = pages > process->mappings.count;
    struct link *next = process->mappings.first;
    for (uint64_t i = 0; by_list ? next != NULL : i < pages; i++) {
        struct mapping *mapping = by_list ? MEMBER(next, mapping, process_link)
                                          : mapping_find(kernel, process, first + i);
        next = by_list ? next->next : NULL;
        if (!mapping || mapping_page_number(mapping) - first >= pages)
            continue;
        present += mapping->present;
        if (action)
            action(kernel, mapping);
    }
    return present;
}

static void change_range(struct kernel *kernel, struct process *process, uint64_t first,
                         uint64_t pages, mapping_action *action)
{
    if (for_range(kernel, process, first, pages, NULL) >= FLUSH_CEILING)
        tlb_flush_process(kernel, process);
    for_range(kernel, process, first, pages, action);
}

static void unmap(struct kernel *kernel, struct process *process, uint64_t first, uint64_t pages)
{
    if (!region_in(process, first, first + pages - 1))
        return;
    change_range(kernel, process, first, pages, mapping_destroy);
    regions_remove(kernel, process, first, first + pages - 1);
}

static uint64_t all_pages(const struct kernel *kernel)
{
    return page_of(kernel, UINT64_MAX) + 1;
}

static void spawn(struct kernel *kernel, const struct os_call *call)
{
    kernel->setting_up = true;
    struct region everything = {.last = all_pages(kernel) - 1,
                                .file = call->file,
                                .kind = OS_REGION_DATA,
                                .protection = PTE_R | PTE_W | PTE_X,
                                .flags = OS_MAP_FROM_FILE};
    regions_add(kernel, process_create(kernel, call->child), &everything);
}

static void map(struct kernel *kernel, struct process *process, const struct os_call *call)
{
    if (!process->has_map)
        unmap(kernel, process, 0, all_pages(kernel));
    process->has_map = true;
    unmap(kernel, process, call->page, call->pages);
    struct region region = {.first = call->page,
                            .last = call->page + call->pages - 1,
                            .file = call->file,
                            .file_offset = call->file_page - call->page,
                            .kind = (uint8_t)call->region,
                            .protection = (uint8_t)call->protection,
                            .flags = (uint8_t)call->flags};
    regions_add(kernel, process, &region);
    if (region_is_image(&region) && kernel->config.program_source == OS_SOURCE_SWAP)
        swap_copy_region(kernel, process, &region);
    if (region_is_image(&region) && region.kind <= OS_REGION_DATA)
        prefetch_start_of(kernel, process, &region);
    wants_serve(kernel, process);
}

static void follow_protection(struct kernel *kernel, struct mapping *mapping)
{
    mapping->protection = region_find(mapping->process, mapping_page_number(mapping))->protection;
    if (mapping->present)
        pte_refresh(kernel, mapping);
}

static void unlock(struct kernel *kernel, struct mapping *mapping)
{
    mapping_set_locked(kernel, mapping, false);
}

static void bring_in(struct kernel *kernel, struct process *process, const struct os_call *call,
                     enum want_purpose purpose)
{
    process->attempt.ticket = kernel->scheduler.tickets++;
    want_add(kernel, process, call->page, call->page + call->pages - 1, ACCESS_LOAD, purpose);
    wants_serve(kernel, process);
}

static void sleep_for(struct kernel *kernel, struct process *process, uint64_t cycles)
{
    const uint64_t end_of_time = 1ULL << 63;
    uint64_t now = kernel_now(kernel);
    if (cycles > excess(end_of_time, now)) {
        KERNEL_STOP(kernel, "process {} sleeps for {} cycles, longer than the clock can count",
                    process->number, cycles);
        return;
    }
    process->wake_at = now + cycles;
    scheduler_set_state(kernel, process, PROCESS_SLEEPING);
}

void call_handle(struct kernel *kernel, struct process *process, const struct os_call *call)
{
    if (call->kind == OS_CALL_SPAWN) {
        spawn(kernel, call);
        return;
    }
    kernel->setting_up = call->kind == OS_CALL_RESIDENT;
    kernel_work(kernel, WORK_CALL, 1);
    attempt_close(kernel, process);
    switch (call->kind) {
    case OS_CALL_MAP:
        map(kernel, process, call);
        break;
    case OS_CALL_UNMAP:
        unmap(kernel, process, call->page, call->pages);
        break;
    case OS_CALL_PROTECT:
        regions_protect(kernel, process, call->page, call->page + call->pages - 1,
                        call->protection);
        change_range(kernel, process, call->page, call->pages, follow_protection);
        break;
    case OS_CALL_LOCK:
        bring_in(kernel, process, call, WANT_LOCK);
        break;
    case OS_CALL_UNLOCK:
        for_range(kernel, process, call->page, call->pages, unlock);
        break;
    case OS_CALL_RESIDENT:
        bring_in(kernel, process, call, WANT_RESIDENT);
        break;
    case OS_CALL_FORK:
        process_fork(kernel, process, call->child);
        break;
    case OS_CALL_SLEEP:
        sleep_for(kernel, process, call->cycles);
        break;
    default:
        process_exit(kernel, process);
        break;
    }
    kernel->setting_up = false;
    if (kernel->frames.count[FRAME_STRANDED])
        pager_write_stranded(kernel); /* the call may have made room */
    load_measure(kernel, process);
}
