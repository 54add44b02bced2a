/* What the formats that descend from lackey's share with it. */
#ifndef SIM_TRACE_FORMATS_LACKEY_H
#define SIM_TRACE_FORMATS_LACKEY_H

#include "sim/trace/formats/fields.h"

#define LACKEY_KINDS "ilsm" /* in the order of enum access_kind */

/* Whether a kind, an address and a number are laid out as Valgrind does it: `L 10,4`. */
static inline bool is_lackey_layout(const struct field fields[3])
{
    return fields[0].text[fields[0].length] == ' ' && fields[1].text[fields[1].length] == ',';
}

#endif
