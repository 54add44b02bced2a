/*
 * Denning's rule: the working sets of the processes in memory must fit in it. A working set is the
 * pages of a process's last os.load_control.window references, whether they are resident or not.
 */
#include "os/kernel.h"

static void forget(struct kernel *kernel, struct mapping *mapping)
{
    struct process_load *load = &mapping->process->load;
    list_remove(&load->working_set, &mapping->working_set_link);
    mapping->used_at = 0;
    kernel->load.working_sets -= !load->swapped_out;
}

static void reference(struct kernel *kernel, struct mapping *mapping)
{
    struct process_load *load = &mapping->process->load;
    uint64_t now = mapping->process->references;
    if (mapping->used_at)
        forget(kernel, mapping);
    mapping->used_at = now;
    list_append(&load->working_set, &mapping->working_set_link);
    kernel->load.working_sets += !load->swapped_out;

    LIST_FOR_EACH(oldest, &load->working_set, mapping, working_set_link) {
        if (now - oldest->used_at < kernel->config.load_window)
            break;
        forget(kernel, oldest);
    }
}

static uint64_t demand(const struct kernel *kernel)
{
    return kernel->load.working_sets + kernel->frames.count[FRAME_TABLE];
}

static void fault(struct kernel *kernel)
{
    while (demand(kernel) > kernel->config.machine.frames && load_shed(kernel))
        continue;
}

static bool fits(const struct kernel *kernel, const struct process *process)
{
    const struct process_load *load = &process->load;
    return demand(kernel) + load->working_set.count + load->tables_before +
               kernel->config.load_margin <=
           kernel->config.machine.frames;
}

const struct load_policy load_working_sets = {
    .reference = reference,
    .forget = forget,
    .fault = fault,
    .fits = fits,
};
