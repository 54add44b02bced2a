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
    if (!parser->builder && count == 3 && field_letter(fields[2], "rw") >= 0)
        return LINE_UNKNOWN; /* rather someone's `PROCESS ADDRESS R|W` */
    if (label >= FIRST_CACHE_COMMAND)
        return LINE_RECORD; /* but no access */
    if (!extended && count == 3 && parser->records == 0)
        parser_remark(parser, "it is taken as Dinero's label and address; the rest is left out");
    if ((size == 0x16 || size == 0x32 || size == 0x64) && !field_has_prefix(fields[2]))
        parser_remark(parser, "its sizes look decimal, but are taken as Dinero's hexadecimal ones");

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
