/* What the firmware is told at boot. Times are in cycles, and a choice is its index. */
#ifndef OS_CONFIG_H
#define OS_CONFIG_H

#include "os/registry.h"

#include <stdint.h>

/* The value of a key that is set to `auto`, until os_config_resolve replaces it. */
#define OS_AUTO UINT64_MAX

/* The choices of os.program_source and os.scope. */
enum os_program_source { OS_SOURCE_FILE, OS_SOURCE_SWAP, OS_SOURCE_FILE_THEN_SWAP };
enum os_scope { OS_SCOPE_AUTO, OS_SCOPE_GLOBAL, OS_SCOPE_LOCAL };

struct os_machine {
    uint64_t frequency;
    uint64_t frames;
    uint64_t page_shift;
    uint64_t address_bits;
    uint64_t asid_bits; /* 0: none */
    uint64_t walker_mode;
    uint64_t ad_bits;
    uint64_t resumes_access; /* after a fault; if not, the whole instruction starts again */
    uint64_t seed;
};

struct os_config {
    struct os_machine machine;
#define KEY(field, name, type, preset, minimum, maximum, help) uint64_t field;
#define CHOICE(field, name, choices, preset, help) uint64_t field;
#include "os/keys.def"
#undef KEY
#undef CHOICE
};

/* Derives every `auto`. Returns NULL, or what is wrong: a sentence that starts with the key. */
const char *os_config_resolve(struct os_config *config);

#endif
