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

static enum verdict parse_pinatrace(struct parser *parser, struct line *line)
{
    struct field fields[4];
    uint64_t ip, address, size = 1;
    size_t count = line_fields(line, fields, 4);
    int writes = field_letter(fields[count > 2], "rw");
    if (count < 2 || writes < 0)
        return LINE_UNKNOWN;
    if (count == 2 ? !parse_decimal_address(parser, fields[1], &address)
                   : !parse_pointer(fields[0], &ip) || !parse_pointer(fields[2], &address))
        return LINE_UNKNOWN;
    if (count == 4 && !field_decimal(fields[3], &size) && !field_is(fields[3], "tid"))
        return LINE_UNKNOWN;
    if (count == 2 && parser->records == 0)
        parser_remark(parser, "its addresses are taken as decimal; if they are hexadecimal, add "
                              "--format hexrw");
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
