/* Text, a vector at a time. These read a little past both ends of what they are given. */
#ifndef SIM_TRACE_FORMATS_SCAN_H
#define SIM_TRACE_FORMATS_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SCAN_STEP = 128, SCAN_DIGIT_BITS = 4 };

/* A run of up to 15 digits, by the offset of its end. */
static inline uint32_t scan_span(size_t end, size_t digits)
{
    return (uint32_t)(end << SCAN_DIGIT_BITS | digits);
}

struct scanner {
    /* A zero in the pattern matches any byte. Its size is a multiple of SCAN_STEP. */
    bool (*matches)(const uint8_t *pattern, size_t size, const uint8_t *text);

    /*
     * Converts spans of lower-case hexadecimal. False if one has another character, or a number has
     * a `forbidden` bit. It may write one number too many.
     */
    bool (*convert)(const uint8_t *text, const uint32_t *spans, size_t count, uint64_t forbidden,
                    uint64_t *numbers);
};

extern const struct scanner portable_scanner;
const struct scanner *fastest_scanner(void);

#endif
