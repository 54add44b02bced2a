/* A cell has three places: the hand, the page, and its two bits. */
#include "sim/report/frame_table.h"
#include "sim/report/text.h"

#include <inttypes.h>
#include <string.h>

enum { TITLE_WIDTH = 9 };

struct cell {
    bool hand;
    struct short_text text;
    bool referenced, dirty;
};

/* What any of the tables needs. */
struct style {
    int text_width;
    bool hands, referenced, dirty;
};

struct sheet {
    const struct frame_table *table;
    struct style style;
    bool referenced; /* this table shows its referenced bits */
    size_t first, end;
    FILE *out;
};

typedef struct cell cell_fn(const struct sheet *sheet, size_t step, size_t row);

static struct short_text page_name(const struct sheet *sheet, uint64_t page)
{
    return references_page_name(sheet->table->references, page);
}

static struct cell address_cell(const struct sheet *sheet, size_t step, size_t row)
{
    (void)row;
    struct cell cell = {0};
    const struct reference *reference = &sheet->table->references->items[step];
    snprintf(cell.text.text, sizeof cell.text.text, reference->is_hex ? "0x%" PRIx64 : "%" PRIu64,
             reference->address);
    return cell;
}

static struct cell reference_cell(const struct sheet *sheet, size_t step, size_t row)
{
    (void)row;
    const struct reference *reference = &sheet->table->references->items[step];
    return (struct cell){.text = page_name(sheet, reference->page), .dirty = reference->writes};
}

static struct cell frame_cell(const struct sheet *sheet, size_t step, size_t frame)
{
    const struct frame_view *view = &sheet->table->steps[step].frames[frame];
    return (struct cell){sheet->table->steps[step].hand == frame,
                         view->mapped ? page_name(sheet, view->page) : (struct short_text){"."},
                         sheet->referenced && view->referenced, view->dirty};
}

static struct cell fault_cell(const struct sheet *sheet, size_t step, size_t row)
{
    (void)row;
    return (struct cell){.text = {{sheet->table->steps[step].fault ? 'F' : '\0'}}};
}

static struct cell evicted_cell(const struct sheet *sheet, size_t step, size_t row)
{
    const struct table_step *at = &sheet->table->steps[step];
    return row < at->evicted_count ? (struct cell){.text = page_name(sheet, at->evicted[row])}
                                   : (struct cell){0};
}

static int cell_width(struct style style)
{
    int width = 1 + style.hands + style.text_width + style.referenced + style.dirty;
    return width + (width == 1 + style.text_width);
}

/* Spaces wait for something to follow them, so that no line ends in any. */
static void print_row(const struct sheet *sheet, const char *title, cell_fn *cell_at, size_t row)
{
    struct style style = sheet->style;
    int column = fprintf(sheet->out, "%s", title);
    for (size_t step = sheet->first; step < sheet->end; step++) {
        struct cell cell = cell_at(sheet, step, row);
        if (!*cell.text.text)
            continue;
        int text_end = TITLE_WIDTH + (int)(step - sheet->first + 1) * cell_width(style) -
                       style.referenced - style.dirty;
        int spaces = text_end - (int)strlen(cell.text.text) - cell.hand - column;
        column += fprintf(sheet->out, "%*s%s%s%s%s", spaces, "", cell.hand ? ">" : "",
                          cell.text.text, cell.referenced ? "'" : "", cell.dirty ? "*" : "");
    }
    fputc('\n', sheet->out);
}

static void print_sheet(const struct sheet *sheet)
{
    const struct frame_table *table = sheet->table;
    if (table->references->page_size)
        print_row(sheet, "address", address_cell, 0);
    print_row(sheet, "page", reference_cell, 0);
    for (size_t frame = 0; frame < table->frames; frame++) {
        char title[32];
        snprintf(title, sizeof title, "frame %zu", frame);
        print_row(sheet, title, frame_cell, frame);
    }
    print_row(sheet, "fault", fault_cell, 0);
    for (size_t step = sheet->first, row = 0; step < sheet->end; step++)
        for (; row < table->steps[step].evicted_count; row++)
            print_row(sheet, row ? "" : "evicted", evicted_cell, row);
}

static void widen(struct style *style, struct cell cell)
{
    int width = (int)strlen(cell.text.text);
    style->text_width = width > style->text_width ? width : style->text_width;
    style->hands |= cell.hand;
    style->dirty |= cell.dirty;
}

/* Where nothing clears them, referenced bits are all set, and would only be noise. */
static bool uses_referenced_bits(const struct frame_table *table)
{
    for (size_t step = 0; step < table->references->count; step++)
        for (size_t frame = 0; frame < table->frames; frame++) {
            const struct frame_view *view = &table->steps[step].frames[frame];
            if (table->steps[step].hand != OS_NONE || (view->mapped && !view->referenced))
                return true;
        }
    return false;
}

static struct style style_of(const struct frame_table *tables, size_t count)
{
    struct style style = {0};
    for (const struct frame_table *table = tables; table < tables + count; table++) {
        const struct sheet sheet = {.table = table};
        style.referenced |= uses_referenced_bits(table);
        for (size_t step = 0; step < table->references->count; step++) {
            widen(&style, address_cell(&sheet, step, 0));
            widen(&style, reference_cell(&sheet, step, 0));
            for (size_t frame = 0; frame < table->frames; frame++)
                widen(&style, frame_cell(&sheet, step, frame));
        }
    }
    return style;
}

static uint64_t hits_of(const struct frame_table *table)
{
    uint64_t hits = 0;
    for (size_t step = 0; step < table->references->count; step++)
        hits += !table->steps[step].fault;
    return hits;
}

static void print_table(const struct frame_table *table, struct style style, size_t width,
                        FILE *out)
{
    uint64_t hits = hits_of(table);
    fprintf(out, "%s, %zu frame%s: %" PRIu64 " fault%s, %" PRIu64 " hit%s",
            format_setting(&table->config, "os.replace").text, table->frames, plural(table->frames),
            table->faults, plural(table->faults), hits, plural(hits));
    if (style.dirty)
        fprintf(out, ", %" PRIu64 " write-back%s", table->write_backs, plural(table->write_backs));
    size_t steps = table->references->count, cell = (size_t)cell_width(style);
    size_t columns = width > TITLE_WIDTH + cell ? (width - TITLE_WIDTH) / cell : 1;
    struct sheet sheet = {table, style, uses_referenced_bits(table), 0, 0, out};
    for (; sheet.first < steps; sheet.first = sheet.end) {
        sheet.end = sheet.first + columns < steps ? sheet.first + columns : steps;
        fputc('\n', out);
        print_sheet(&sheet);
    }
}

static void print_comparison(const struct frame_table *tables, size_t count, FILE *out)
{
    fprintf(out, "\n%-16s %6s %7s %6s %12s\n", "policy", "frames", "faults", "hits", "write-backs");
    for (const struct frame_table *table = tables; table < tables + count; table++)
        fprintf(out, "%-16s %6zu %7" PRIu64 " %6" PRIu64 " %12" PRIu64 "\n",
                format_setting(&table->config, "os.replace").text, table->frames, table->faults,
                hits_of(table), table->write_backs);
}

void print_frame_tables(const struct frame_table *tables, size_t count, size_t width, FILE *out)
{
    struct style style = style_of(tables, count);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? "\n" : "", out);
        print_table(&tables[i], style, width, out);
    }
    if (style.referenced || style.dirty)
        fprintf(out, "\nkey:%s%s%s\n", style.hands ? "  > the hand" : "",
                style.referenced ? "  ' referenced" : "", style.dirty ? "  * a write, dirty" : "");
    if (count > 1)
        print_comparison(tables, count, out);
}
