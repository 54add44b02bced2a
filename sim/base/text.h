/* Text as editors and spreadsheets save it: with a byte-order mark, in UTF-16, or with bare CRs. */
#ifndef SIM_BASE_TEXT_H
#define SIM_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct text_encoding {
    size_t mark_bytes; /* of the byte-order mark */
    size_t unit_bytes; /* 1 for UTF-8 and code pages, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
    bool bare_returns; /* lines end with CR alone */
};

enum { TEXT_MAX_GROWTH = 2 }; /* bytes out for each byte in */

/* Told from the start of a text. */
struct text_encoding text_encoding(const uint8_t *bytes, size_t size);

/* Turns the whole units up to `end` into UTF-8 and advances `*from`. Returns the bytes written. */
size_t text_recode(const struct text_encoding *encoding, const uint8_t **from, const uint8_t *end,
                   uint8_t *to);

/* A whole text as UTF-8, to be freed. A zero byte follows it; `*length` (or NULL) excludes that. */
char *text_decode(const void *bytes, size_t size, size_t *length);

#endif
