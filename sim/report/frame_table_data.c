#include "sim/report/frame_table.h"
#include "sim/report/text.h"

static void write_step_csv(const struct frame_table *table, size_t index, FILE *out)
{
    const struct references *references = table->references;
    const struct reference *reference = &references->items[index];
    const struct table_step *step = &table->steps[index];
    struct short_text policy = format_setting(&table->config, "os.replace");
    for (size_t frame = 0; frame < table->frames; frame++) {
        const struct frame_view *view = &step->frames[frame];
        fprintf(out, "%s,%zu,%zu,%s,%d,%d,%zu,%s,%d,%d,%d\n", policy.text, table->frames, index,
                references_page_name(references, reference->page).text, reference->writes,
                step->fault, frame,
                view->mapped ? references_page_name(references, view->page).text : "",
                view->referenced, view->dirty, step->hand == frame);
    }
}

/* A page's name is a number, or a letter and digits, so none needs quoting or is a formula. */
void write_frame_tables_csv(const struct frame_table *tables, size_t count, FILE *out)
{
    fputs("policy,frames,step,page,write,fault,frame,holds,referenced,dirty,hand\n", out);
    for (const struct frame_table *table = tables; table < tables + count; table++)
        for (size_t step = 0; step < table->references->count; step++)
            write_step_csv(table, step, out);
}

static json_t *page_json(const struct references *references, uint64_t page)
{
    return references->names.count ? json_string(references_page_name(references, page).text)
                                   : json_count(page);
}

static void put_frames(json_t *object, const struct frame_table *table,
                       const struct table_step *step)
{
    json_t *pages = json_array(), *referenced = json_array(), *dirty = json_array();
    for (const struct frame_view *view = step->frames; view < step->frames + table->frames;
         view++) {
        json_push(pages, view->mapped ? page_json(table->references, view->page) : json_null());
        json_push(referenced, json_boolean(view->referenced));
        json_push(dirty, json_boolean(view->dirty));
    }
    json_put(object, "frames", pages);
    json_put(object, "referenced", referenced);
    json_put(object, "dirty", dirty);
    json_put(object, "hand", step->hand == OS_NONE ? json_null() : json_count(step->hand));
}

static json_t *step_json(const struct frame_table *table, size_t index)
{
    const struct reference *reference = &table->references->items[index];
    const struct table_step *step = &table->steps[index];
    json_t *object = json_object(), *evicted = json_array();
    for (size_t i = 0; i < step->evicted_count; i++)
        json_push(evicted, page_json(table->references, step->evicted[i]));
    json_put(object, "page", page_json(table->references, reference->page));
    json_put(object, "write", json_boolean(reference->writes));
    json_put(object, "fault", json_boolean(step->fault));
    json_put(object, "evicted", evicted);
    put_frames(object, table, step);
    return object;
}

json_t *frame_table_json(const struct frame_table *table)
{
    json_t *root = json_object(), *steps = json_array();
    for (size_t step = 0; step < table->references->count; step++)
        json_push(steps, step_json(table, step));
    json_put(root, "schema", json_count(RESULTS_SCHEMA));
    json_put(root, "policy", json_string(format_setting(&table->config, "os.replace").text));
    json_put(root, "frames", json_count(table->frames));
    json_put(root, "faults", json_count(table->faults));
    json_put(root, "write_backs", json_count(table->write_backs));
    json_put(root, "steps", steps);
    return root;
}
