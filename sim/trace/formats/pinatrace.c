/* Pin's pinatrace.out: `0xIP: K 0xADDR [SIZE [VALUE]]`, and the edited `K DECIMAL`. */
#include "sim/trace/formats/parser.h"

static bool parse_pointer(struct field field, uint64_t *pointer)
{
    *pointer = 0;
    return field_hex(field, pointer) || field_is(field, "nil");
}

/* A short number may as well be hexadecimal, as `hexrw` takes it. */
static bool parse_decimal_address(struct parser *parser, struct field field, uint64_t *address)
{
    enum { SHORTEST_ADDRESS = 7 };
    bool plausible = field.length >= SHORTEST_ADDRESS && field.text[0] != '0';
    return (parser->builder || plausible) && field_decimal(field, address);
}

/* A short number there is rather the size in someone's `ADDRESS R|W SIZE`. */
static bool parse_address(struct parser *parser, struct field field, uint64_t *address)
{
    enum { SHORTEST_ADDRESS = 5 };
    bool plausible = field.length >= SHORTEST_ADDRESS || !field_decimal(field, address);
    return (parser->builder || plausible) && parse_pointer(field, address);
}

static void remark_on_guess(struct parser *parser, const struct field *fields, size_t count)
{
    if (count == 2)
        parser_remark(parser, "its addresses are taken as decimal; if they are hexadecimal, add "
                              "--format hexrw");
    else if (fields[0].text[fields[0].length] != ':')
        parser_remark(parser, "its third column is taken as the address, as in Pin's pinatrace");
}

static enum verdict parse_pinatrace(struct parser *parser, struct line *line)
{
    struct field fields[4];
    uint64_t ip, address, size = 1;
    size_t count = line_fields(line, fields, 4);
    int writes = field_letter(fields[count > 2], "rw");
    if (count < 2 || writes < 0)
        return LINE_UNKNOWN;
    if (count == 2 ? !parse_decimal_address(parser, fields[1], &address)
                   : !parse_pointer(fields[0], &ip) || !parse_address(parser, fields[2], &address))
        return LINE_UNKNOWN;
    if (count == 4 && !field_decimal(fields[3], &size) && !field_is(fields[3], "tid"))
        return LINE_UNKNOWN;
    if (parser->records == 0)
        remark_on_guess(parser, fields, count);
    return verdict_of(parser_access(parser, writes ? ACCESS_STORE : ACCESS_LOAD, address, size),
                      true);
}

const struct trace_format pinatrace_format = {
    .name = "pinatrace",
    .title = "Pin pinatrace",
    .open = parser_open,
    .parse_line = parse_pinatrace,
    .example = "0x400810: R 0x602040",
};
