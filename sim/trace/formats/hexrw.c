/* The classroom's `HEX R|W`, in either order. */
#include "sim/trace/formats/parser.h"

static enum verdict parse_hexrw(struct parser *parser, struct line *line)
{
    struct field fields[3];
    uint64_t address;
    if (line_fields(line, fields, 3) != 2)
        return LINE_UNKNOWN;
    bool kind_is_last = field_letter(fields[1], "rw") >= 0;
    int writes = field_letter(fields[kind_is_last], "rw");
    if (writes < 0 || !field_hex(fields[!kind_is_last], &address))
        return LINE_UNKNOWN;
    return verdict_of(parser_access(parser, writes ? ACCESS_STORE : ACCESS_LOAD, address, 1), true);
}

const struct trace_format hexrw_format = {
    .name = "hexrw",
    .title = "classroom HEX R|W",
    .open = parser_open,
    .parse_line = parse_hexrw,
    .example = "0041f7a0 R",
};
