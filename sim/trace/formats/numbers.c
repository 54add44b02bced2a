/* Lists of page numbers or of addresses. A `w` beside a number makes it a store. */
#include "sim/trace/formats/parser.h"

#include <ctype.h>

enum { SAMPLE_BYTES = 8192, SHORTEST_BIT_STRING = 16 };

struct list {
    unsigned base; /* of numbers without 0x */
};

/* Takes a trailing r or w off the field. */
static enum access_kind take_kind(struct field *field)
{
    int writes = field_letter((struct field){field->text + field->length - 1, 1}, "rw");
    field->length -= writes >= 0;
    return writes == 1 ? ACCESS_STORE : ACCESS_LOAD;
}

/* Takes the mark off a line of two columns, such as `3 W` or `R 3`. True if it is a store's. */
static bool take_column(struct line *line)
{
    struct line rest = *line;
    struct field fields[3];
    if (line_fields(&rest, fields, 3) != 2)
        return false;
    int first = field_letter(fields[0], "rw"), last = field_letter(fields[1], "rw");
    if (last >= 0)
        line->end = fields[1].text;
    else if (first >= 0)
        line->at = fields[1].text;
    return (last >= 0 ? last : first) == 1;
}

static bool parse_number(struct field field, unsigned base, uint64_t *number)
{
    return field_has_prefix(field) ? field_hex(field, number) : field_in_base(field, base, number);
}

static bool all_are_numbers(struct line line, unsigned base, size_t shortest)
{
    struct field field;
    uint64_t number;
    while (line_field(&line, &field)) {
        take_kind(&field);
        if (field.length < shortest || !parse_number(field, base, &number))
            return false;
    }
    return true;
}

/* Decimal, unless the start has a hexadecimal number, or nothing but long strings of bits. */
static void choose_base(struct parser *parser)
{
    const uint8_t *at = parser->input->at;
    size_t available = input_available(parser->input);
    const uint8_t *end = at + (available < SAMPLE_BYTES ? available : SAMPLE_BYTES);
    while (available > SAMPLE_BYTES && end > at && end[-1] != '\n' && !is_separator(end[-1]))
        end--;
    bool bits = end > at, hex = false;
    while (at < end) {
        const uint8_t *newline = memchr(at, '\n', (size_t)(end - at));
        struct line line = {at, at, newline ? newline : end};
        at = line.end + 1;
        take_column(&line);
        bool is_hex = all_are_numbers(line, 16, 1);
        bits &= all_are_numbers(line, 2, SHORTEST_BIT_STRING) || !is_hex;
        hex |= is_hex && !all_are_numbers(line, 10, 1);
    }
    ((struct list *)parser->state)->base = bits ? 2 : hex ? 16 : 10;
    if (hex && !bits)
        parser_remark(parser, "the numbers are taken as hexadecimal");
}

static void begin_pages(struct parser *parser)
{
    parser->page_numbers = true;
    choose_base(parser);
}

/* As a spreadsheet writes one number, "1,200"; but a quoted list looks the same. */
static bool has_quoted_thousands(const struct line *line)
{
    for (const uint8_t *at = line->start; at < line->end; at++) {
        if (*at == '"' && at - line->start > 4 && at[-4] == ',' && isdigit(at[-3]) &&
            isdigit(at[-5]))
            return true;
    }
    return false;
}

static enum verdict parse_list(struct parser *parser, struct line *line)
{
    unsigned base = ((const struct list *)parser->state)->base;
    bool stores = parser->builder && take_column(line); /* unless named a list, it is `hexrw` */
    if (!all_are_numbers(*line, base, 1))
        return LINE_UNKNOWN;
    if (has_quoted_thousands(line))
        return verdict_of(parser_fail(parser, "a comma in quotes may mark thousands or part two "
                                              "numbers; remove it, or the quotes"),
                          false);
    struct field field;
    while (line_field(line, &field)) {
        enum access_kind kind = take_kind(&field);
        uint64_t number = 0;
        parse_number(field, base, &number);
        if ((parser->page_numbers && !parser_page(parser, number, &number)) ||
            !parser_access(parser, stores ? ACCESS_STORE : kind, number, 1))
            return LINE_WRONG;
    }
    return LINE_RECORD;
}

const struct trace_format pages_format = {
    .name = "pages",
    .title = "list of page numbers",
    .open = parser_open,
    .state_size = sizeof(struct list),
    .begin = begin_pages,
    .parse_line = parse_list,
    .example = "7, 0, 1w, 2",
    .typed = true,
    .is_list = true,
};

const struct trace_format addresses_format = {
    .name = "addresses",
    .title = "list of addresses",
    .open = parser_open,
    .state_size = sizeof(struct list),
    .begin = choose_base,
    .parse_line = parse_list,
    .example = "16916, 0xf41d",
    .typed = true,
    .is_list = true,
};
