#include "sim/trace/visit.h"

#include "sim/base/map.h"

struct tour {
    trace_visitor *visit;
    void *context;
    uint64_t process, last_process;
    struct map forked;
    struct trace_window window;
    bool has_instructions;
};

static bool visit_batch(struct tour *tour, const struct trace_batch *batch, struct error *error)
{
    for (size_t i = 0; i < batch->record_count; i++) {
        uint64_t child = batch->records[i].value;
        if (batch->records[i].kind != TRACE_FORK)
            continue;
        map_at(&tour->forked, child);
        tour->last_process = child > tour->last_process ? child : tour->last_process;
    }
    tour->has_instructions |= batch->block_count > 0;
    return tour->visit(tour->context, tour->process, batch, error);
}

static bool visit_block(struct tour *tour, const struct trace_block *block,
                        const uint64_t *addresses, struct error *error)
{
    struct block_draft draft;
    const struct trace_block *part = &draft.block;
    return !window_take_part(&tour->window, block, &addresses, &draft) ||
           visit_batch(tour, &(struct trace_batch){NULL, 0, &part, 1, addresses}, error);
}

/* A batch that is not wholly within the window is given piece by piece. */
static bool visit_in_window(struct tour *tour, const struct trace_batch *batch, struct error *error)
{
    if (window_take_all(&tour->window, batch_instructions(batch)))
        return visit_batch(tour, batch, error);
    bool sound = true;
    for (size_t i = 0; sound && i < batch->record_count; i++) {
        if (tour->window.skip == 0 || batch->records[i].kind != TRACE_SLEEP)
            sound = visit_batch(
                tour, &(struct trace_batch){.records = &batch->records[i], .record_count = 1},
                error);
    }
    const uint64_t *addresses = batch->addresses;
    for (size_t i = 0; sound && i < batch->block_count; i++) {
        sound = visit_block(tour, batch->blocks[i], addresses, error);
        addresses += batch->blocks[i]->slot_count;
    }
    return sound;
}

static bool visit_process(struct tour *tour, struct trace *trace, struct error *error)
{
    while (!window_is_past(&tour->window)) {
        struct trace_batch batch;
        enum trace_step step = trace_next(trace, &batch, error);
        if (step != TRACE_BATCH)
            return step == TRACE_END;
        if (!visit_in_window(tour, &batch, error))
            return false;
    }
    return true;
}

bool trace_visit(struct trace *trace, struct trace_window window, trace_visitor *visit,
                 void *context, struct error *error)
{
    struct tour *tour = &(struct tour){.visit = visit, .context = context, .window = window};
    bool sound = visit_process(tour, trace, error);
    while (sound && ++tour->process <= tour->last_process) {
        if (!map_find(&tour->forked, tour->process))
            continue;
        struct trace *child = trace_reopen(trace, tour->process, error);
        tour->window = WHOLE_TRACE;
        sound = child && visit_batch(tour, &(struct trace_batch){0}, error) &&
                visit_process(tour, child, error);
        trace_close(child);
    }
    map_release(&tour->forked);
    if (sound && !tour->has_instructions && (window.skip > 0 || window.limit == 0))
        return fail(error, "%s: --skip and --limit leave no instruction", trace_status(trace).name);
    return sound;
}
