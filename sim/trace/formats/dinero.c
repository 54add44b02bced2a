/* Dinero's traditional `LABEL HEX` and extended `LETTER HEX HEXSIZE`. A comment may follow. */
#include "sim/trace/formats/parser.h"

enum { FIRST_CACHE_COMMAND = 4 };

static enum verdict parse_dinero(struct parser *parser, struct line *line)
{
    static const enum access_kind kinds[] = {ACCESS_LOAD, ACCESS_STORE, ACCESS_FETCH, ACCESS_LOAD};
    struct field fields[3];
    uint64_t address, decimal, size = 1;
    size_t count = line_fields(line, fields, 3);
    int label = field_letter(fields[0], "012345");
    bool extended = label < 0;
    if (extended)
        label = field_letter(fields[0], "rwimcv");
    if (label < 0 || count < 2 || !field_hex(fields[1], &address) ||
        (extended && (count < 3 || !field_hex(fields[2], &size))))
        return LINE_UNKNOWN;
    if (label >= FIRST_CACHE_COMMAND)
        return LINE_RECORD; /* but no access */

    /* Otherwise the line could as well be two numbers of a list. */
    bool typical = count == 2 && fields[1].length > 2 &&
                   (kinds[label] == ACCESS_FETCH || !field_decimal(fields[1], &decimal));
    return verdict_of(parser_access(parser, kinds[label], address, size), typical);
}

const struct trace_format dinero_format = {
    .name = "dinero",
    .title = "Dinero",
    .open = parser_open,
    .parse_line = parse_dinero,
    .example = "0 10019d94",
};
