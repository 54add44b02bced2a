#include "os/kernel.h"

void mapping_pin(struct mapping *mapping)
{
    if (mapping->pinned)
        return;
    mapping->pinned = true;
    mapping->page->pins++;
    list_append(&mapping->process->attempt.pins, &mapping->pin_link);
}

void pins_release(struct kernel *kernel, struct process *process)
{
    LIST_FOR_EACH(mapping, &process->attempt.pins, mapping, pin_link) {
        mapping->pinned = false;
        mapping->page->pins--;
        if (!mapping->present)
            table_let_go(kernel, mapping);
    }
    process->attempt.pins = (struct list){0};
}

void attempt_close(struct kernel *kernel, struct process *process)
{
    pins_release(kernel, process);
    process->attempt.open = false;
}

static void open_attempt(struct kernel *kernel, struct process *process, const struct os_trap *trap)
{
    struct attempt *attempt = &process->attempt;
    attempt->open = true;
    attempt->hinted = attempt->hints_refused = false;
    attempt->first_pinned = trap->first_pinned;
    attempt->retired = process->retired;
    attempt->ticket = kernel->scheduler.tickets++;

    uint32_t end = kernel->config.machine.resumes_access ? trap->faulting + 1 : trap->operand_count;
    vector_resize(&kernel->pool, &attempt->operands, end - trap->first_pinned,
                  sizeof *trap->operands);
    struct os_operand *operands = attempt->operands.items;
    for (uint32_t i = trap->first_pinned; i < end; i++)
        *operands++ = trap->operands[i];
}

static uint64_t last_page(const struct kernel *kernel, const struct os_operand *operand)
{
    return page_of(kernel, operand->address + operand->size - 1);
}

void attempt_note_fault(struct kernel *kernel, struct process *process, const struct os_trap *trap)
{
    if (process->attempt.first_pinned != trap->first_pinned)
        attempt_close(kernel, process);
    if (!process->attempt.open)
        open_attempt(kernel, process, trap);
    for (uint32_t i = trap->first_pinned; i <= trap->faulting; i++) {
        const struct os_operand *operand = &trap->operands[i];
        uint64_t last =
            i < trap->faulting ? last_page(kernel, operand) : page_of(kernel, trap->address);
        for (uint64_t page = page_of(kernel, operand->address); page <= last; page++) {
            struct mapping *mapping = mapping_find(kernel, process, page);
            if (mapping)
                mapping_pin(mapping);
        }
    }
}

/* Counts the pages that the operands touch, or with a depth above 0 the tables of that height. */
static uint64_t count_distinct(const struct kernel *kernel, const struct attempt *attempt,
                               unsigned depth)
{
    const struct os_operand *operands = attempt->operands.items;
    uint64_t count = 0;
    for (uint64_t next = 0;; count++) {
        uint64_t lowest = UINT64_MAX;
        for (size_t i = 0; i < attempt->operands.count; i++) {
            uint64_t first = page_of(kernel, operands[i].address);
            uint64_t last = last_page(kernel, &operands[i]);
            if (depth) {
                first = table_prefix(kernel, depth - 1, first);
                last = table_prefix(kernel, depth - 1, last);
            }
            if (last >= next)
                lowest = smaller(lowest, larger(first, next));
        }
        if (lowest == UINT64_MAX)
            return count;
        next = lowest + 1;
    }
}

void attempt_give_up(struct kernel *kernel, const struct process *process)
{
    uint64_t frames = kernel->config.machine.frames, locked = kernel->frames.count[FRAME_LOCKED];
    uint64_t pages = count_distinct(kernel, &process->attempt, 0), tables = 0;
    for (unsigned level = 0; kernel->config.table_frames && level < kernel->format.levels; level++)
        tables += count_distinct(kernel, &process->attempt, level + 1);
    if (locked) {
        KERNEL_STOP(kernel,
                    "too few frames: an instruction needs {} at once, but {} of the {} in "
                    "memory hold locked pages, which also keep their tables; raise mem.frames",
                    pages + tables, locked, frames);
        return;
    }
    /* If its pages fit, it is a copy on write that needs one frame more. */
    uint64_t needed = larger(pages + tables, frames + 1);
    if (tables)
        KERNEL_STOP(kernel,
                    "too few frames: an instruction needs {} frames at once, {} of them for "
                    "page tables, but memory has {}; raise mem.frames",
                    needed, tables, frames);
    else
        KERNEL_STOP(kernel,
                    "too few frames: an instruction needs {} frames at once, but memory has "
                    "{}; raise mem.frames",
                    needed, frames);
}
