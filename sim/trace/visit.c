#include "sim/trace/visit.h"

#include "sim/base/map.h"
#include "sim/trace/builder.h"
#include "sim/trace/cursor.h"
#include "sim/trace/record.h"

struct tour {
    trace_visitor *visit;
    void *context;
    uint64_t process, last_process;
    struct map forked;
};

static bool visit_batch(struct tour *tour, const struct trace_batch *batch, struct error *error)
{
    for (size_t i = 0; i < batch->record_count; i++) {
        uint64_t child = batch->records[i].value;
        if (batch->records[i].kind != TRACE_FORK || child >= RECORD_MAX_PROCESS)
            continue;
        map_at(&tour->forked, child);
        tour->last_process = child > tour->last_process ? child : tour->last_process;
    }
    return tour->visit(tour->context, tour->process, batch, error);
}

static bool visit_process(struct tour *tour, struct trace *trace, struct error *error)
{
    struct trace_batch batch;
    enum trace_step step;
    while ((step = trace_next(trace, &batch, error)) == TRACE_BATCH) {
        if (!visit_batch(tour, &batch, error))
            return false;
    }
    return step == TRACE_END;
}

static void copy_instruction(struct cursor *cursor, struct builder *builder)
{
    struct instruction instruction;
    cursor_take_instruction(cursor, &instruction);
    builder_unfetched(builder);
    for (unsigned i = 0; i < instruction.count; i++) {
        struct operand operand = instruction.operands[i];
        if (operand.access == ACCESS_FETCH)
            builder_fetch(builder, operand.address, operand.size,
                          instruction.code_size == operand.size ? instruction.code : NULL);
        else
            builder_access(builder, (enum access_kind)operand.access, operand.address,
                           operand.size);
    }
}

/* False once the window or the trace has ended. */
static bool copy_some(struct cursor *cursor, struct trace_window window, struct builder *builder)
{
    while (!builder_is_full(builder)) {
        bool skipping = cursor->index < window.skip;
        if (!skipping && cursor->index - window.skip == window.limit)
            return false;
        enum cursor_item item = cursor_peek(cursor);
        if (item == CURSOR_RECORD) {
            const struct trace_record *record = cursor_take_record(cursor);
            if (!skipping || record->kind != TRACE_SLEEP)
                builder_record(builder, record);
        } else if (item != CURSOR_INSTRUCTION) {
            return false;
        } else if (skipping) {
            cursor_skip(cursor, window.skip - cursor->index);
        } else {
            copy_instruction(cursor, builder);
        }
    }
    return true;
}

static bool visit_window(struct tour *tour, struct trace *trace, struct trace_window window,
                         struct error *error)
{
    struct cursor cursor = {.trace = trace};
    struct builder *builder = builder_new(false);
    struct parcel parcel = {0};
    bool sound = true;
    for (bool more = true; more && sound;) {
        more = copy_some(&cursor, window, builder);
        builder_flush(builder);
        builder_take(builder, &parcel);
        struct trace_batch batch;
        while (sound && parcel_next(&parcel, &batch))
            sound = visit_batch(tour, &batch, error);
    }
    parcel_release(&parcel);
    builder_free(builder);
    if (sound && cursor.state == TRACE_ERROR)
        *error = cursor.error;
    else if (sound && cursor.index <= window.skip)
        return fail(error, "%s: --skip and --limit leave no instruction", trace_status(trace).name);
    return sound && cursor.state != TRACE_ERROR;
}

bool trace_visit(struct trace *trace, struct trace_window window, trace_visitor *visit,
                 void *context, struct error *error)
{
    struct tour *tour = &(struct tour){.visit = visit, .context = context};
    bool whole = window.skip == 0 && window.limit == UINT64_MAX;
    bool sound =
        whole ? visit_process(tour, trace, error) : visit_window(tour, trace, window, error);
    while (sound && ++tour->process <= tour->last_process) {
        if (!map_find(&tour->forked, tour->process))
            continue;
        struct trace *child = trace_reopen(trace, tour->process, error);
        sound = child && visit_batch(tour, &(struct trace_batch){0}, error) &&
                visit_process(tour, child, error);
        trace_close(child);
    }
    map_release(&tour->forked);
    return sound;
}
