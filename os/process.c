#include "os/kernel.h"

struct process *process_create(struct kernel *kernel, uint64_t number)
{
    struct process *process = &kernel->processes[number];
    process->number = (uint32_t)number;
    process->report = &kernel->mailbox->processes[number];
    process->domain = domains_are_local(kernel) ? &process->own_domain : &kernel->domain;
    process->own_domain.process = process;
    process->last_ran_at = process->load.since = kernel_now(kernel);
    list_append(&kernel->scheduler.live, &process->live_link);
    scheduler_set_state(kernel, process, PROCESS_READY);
    return process;
}

/* The child gets its PTE at once if tables can be had for nothing, and else at its first touch. */
static void inherit(struct kernel *kernel, struct process *child, struct mapping *original)
{
    kernel_work(kernel, WORK_LOOKUP, 1);
    struct mapping *copy = mapping_copy(kernel, child, original);
    if (!original->present)
        return;
    large_split(kernel, original);
    pte_refresh(kernel, original);
    if (table_reach(kernel, copy, TAKE_FREE))
        pte_map(kernel, copy);
    else
        table_let_go(kernel, copy);
}

void process_fork(struct kernel *kernel, struct process *parent, uint64_t child_number)
{
    struct process *child = process_create(kernel, child_number);
    regions_copy(kernel, child, parent);
    tlb_flush_process(kernel, parent);
    LIST_FOR_EACH(mapping, &parent->mappings, mapping, process_link)
        if (kernel_healthy(kernel))
            inherit(kernel, child, mapping);
    load_measure(kernel, child);
}

void process_exit(struct kernel *kernel, struct process *process)
{
    tlb_flush_process(kernel, process);
    LIST_FOR_EACH(mapping, &process->mappings, mapping, process_link)
        mapping_destroy(kernel, mapping);
    regions_remove(kernel, process, 0, page_of(kernel, UINT64_MAX));
    vector_release(&kernel->pool, &process->attempt.operands);
    vector_release(&kernel->pool, &process->own_domain.heap);
    list_remove(&kernel->scheduler.live, &process->live_link);
    scheduler_set_state(kernel, process, PROCESS_ABSENT);
    load_on_exit(kernel, process);
}

uint64_t process_time(const struct kernel *kernel, const struct process *process)
{
    bool running = process->state == PROCESS_RUNNING;
    return process->run_time + (running ? kernel_now(kernel) - kernel->scheduler.running_since : 0);
}
