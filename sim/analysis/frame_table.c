#include "sim/analysis/frame_table.h"

#include "sim/base/alloc.h"
#include "sim/trace/feed.h"

#include <stdlib.h>

struct watcher {
    struct frame_table *table;
    struct machine *machine;
    unsigned page_shift;
    struct table_step *step; /* the one in progress */
    struct frame_view frames[TABLE_MAX_FRAMES];
};

static struct trace *trace_of(const struct references *references, unsigned page_shift,
                              struct error *error)
{
    struct builder *builder = builder_new(true);
    for (size_t i = 0; i < references->count; i++) {
        const struct reference *reference = &references->items[i];
        builder_access(builder, reference->writes ? ACCESS_STORE : ACCESS_LOAD,
                       reference->page << page_shift, 1);
    }
    struct trace *trace = trace_from_builder("the references", builder, error);
    builder_free(builder);
    return trace;
}

static void follow_note(struct watcher *watcher, const struct note_event *note)
{
    struct table_step *step = watcher->step;
    uint64_t page = note->address >> watcher->page_shift;
    if (note->kind == OS_NOTE_MAP || note->kind == OS_NOTE_UNMAP)
        watcher->frames[note->value] =
            (struct frame_view){.page = page, .mapped = note->kind == OS_NOTE_MAP};
    if (note->kind == OS_NOTE_UNMAP) {
        step->evicted = must_reserve(step->evicted, &step->evicted_capacity,
                                     step->evicted_count + 1, sizeof page);
        step->evicted[step->evicted_count++] = page;
    }
}

static void finish_step(struct watcher *watcher)
{
    struct table_step *step = watcher->step++;
    step->hand = machine_mailbox(watcher->machine)->gauges.hand;
    step->frames = must_alloc(watcher->table->frames, sizeof *step->frames);
    for (size_t frame = 0; frame < watcher->table->frames; frame++) {
        struct frame_view view = watcher->frames[frame];
        uint64_t pte =
            view.mapped ? machine_pte(watcher->machine, view.page << watcher->page_shift) : 0;
        view.referenced = pte & PTE_A;
        view.dirty = pte & PTE_D;
        step->frames[frame] = view;
    }
}

static bool see(void *context, const struct event *event, struct error *error)
{
    (void)error;
    struct watcher *watcher = context;
    if (watcher->step == watcher->table->steps + watcher->table->references->count)
        return true;
    if (event->kind == EVENT_NOTE)
        follow_note(watcher, &event->note);
    else if (event->kind == EVENT_FAULT)
        watcher->step->fault = true;
    else
        finish_step(watcher);
    return true;
}

bool frame_table_make(struct frame_table *table, const struct references *references,
                      const struct job *job, struct error *error)
{
    *table = (struct frame_table){.references = references,
                                  .config = job->config,
                                  .frames = job->config.os.machine.frames,
                                  .steps = must_alloc(references->count, sizeof *table->steps)};
    struct watcher watcher = {
        .table = table, .page_shift = config_page_shift(&job->config), .step = table->steps};
    struct job fed = *job;
    fed.feed = trace_of(references, watcher.page_shift, error);
    watcher.machine = fed.feed ? machine_open(&fed, error) : NULL;
    if (!watcher.machine)
        return false;
    unsigned events = EVENT_BIT(EVENT_NOTE) | EVENT_BIT(EVENT_FAULT) | EVENT_BIT(EVENT_RETIRE);
    machine_watch(watcher.machine, (struct observer){events, see, &watcher});
    bool ok = machine_run(watcher.machine, UINT64_MAX, error) == MACHINE_ENDED;
    const struct counters *counters = &machine_results(watcher.machine)->total.counters;
    table->faults = counters_faults(counters);
    table->write_backs = counters->os.page_outs;
    machine_close(watcher.machine);
    return ok;
}

void frame_table_release(struct frame_table *table)
{
    for (size_t i = 0; table->steps && i < table->references->count; i++) {
        free(table->steps[i].frames);
        free(table->steps[i].evicted);
    }
    free(table->steps);
}
