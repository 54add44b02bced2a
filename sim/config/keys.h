/* The one table of keys: the machine's, the firmware's, and the firmware's costs. */
#ifndef SIM_CONFIG_KEYS_H
#define SIM_CONFIG_KEYS_H

#include "sim/base/units.h"
#include "sim/config/config.h"

enum { KEYS_MAX = 256 };

#define FRAMES_MAX (1ULL << 30)

/* clang-format off */
#define KEY_SYNTAX \
    "Sizes take K, M, G and T, also as KiB or kB, all powers of two. Times take ns, us, ms and s;\n" \
    "a bare number is cycles. A `*` sets every key that it matches, as in `tlb.*.policy=fifo`.\n" \
    "A file has a line `KEY = VALUE` for each key; a `[SECTION]` starts the names below it."
/* clang-format on */

enum key_type { KEY_COUNT, KEY_SIZE, KEY_TIME, KEY_FREQUENCY, KEY_WAYS, KEY_CHOICE };

struct key {
    const char *name;
    enum key_type type;
    const char *preset; /* the default, as it would be typed */
    const char *choices;
    uint64_t minimum, maximum;
    const char *help;
    size_t offset; /* in struct config */
};

extern const struct key keys[];
extern const size_t key_count;

/* What `auto` prefers for tlb.*.ways. Macros, so that the keys' help can quote them. */
#define L1I_WAYS 8
#define L1D_WAYS 4
#define L2_WAYS 12

/* A value as it was given. A duration becomes cycles only once the clock rate is final. */
struct value {
    enum { VALUE_NUMBER, VALUE_PICOSECONDS, VALUE_AUTO, VALUE_FULL } form;
    uint64_t number;
};

/* NULL, with an error that suggests the nearest key, if there is none of that name. */
const struct key *key_find(const char *name, struct error *error);

bool key_parse(const struct key *key, const char *text, struct value *value, struct error *error);
struct short_text key_format(const struct key *key, struct value value);

/* What the key takes, in words; the caller frees it. */
char *key_describe_values(const struct key *key);

static inline uint64_t key_get(const struct key *key, const struct config *config)
{
    return *(const uint64_t *)((const char *)config + key->offset);
}

#endif
