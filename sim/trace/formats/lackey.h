/* What the readers of lackey's format and of its descendants share. */
#ifndef SIM_TRACE_FORMATS_LACKEY_H
#define SIM_TRACE_FORMATS_LACKEY_H

#include "sim/trace/formats/parser.h"

#define LACKEY_KINDS "ilsm" /* in the order of enum access_kind */

/* Whether a kind, an address and a number are laid out as Valgrind does it: `L 10,4`. */
static inline bool is_lackey_layout(const struct field fields[3])
{
    return fields[0].text[fields[0].length] == ' ' && fields[1].text[fields[1].length] == ',';
}

/* The kind of the record that starts here exactly as Valgrind prints it, or -1. */
static inline int lackey_kind_at(const uint8_t *at)
{
    static const char starts[ACCESS_KINDS][4] = {"I  ", " L ", " S ", " M "};
    for (int kind = 0; kind < ACCESS_KINDS; kind++) {
        if (memcmp(at, starts[kind], 3) == 0)
            return kind;
    }
    return -1;
}

/* Starts as zeros. */
struct echo_state {
    uint64_t quiet_at; /* how much had been read when the pipe last fell quiet */
    unsigned stretch_shift;
};

/* Adds whole blocks at once, and returns whether it did. */
bool lackey_read_echoes(struct parser *parser, struct echo_state *state);

#endif
