#include "sim/base/text.h"

#include "sim/base/alloc.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xfeff,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_MASK = 0x3ff,
    SAMPLE_UNITS = 32,
};

static uint32_t unit_at(const struct text_encoding *encoding, const uint8_t *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding->unit_bytes; i++)
        unit = unit << 8 | bytes[encoding->big_endian ? i : encoding->unit_bytes - 1 - i];
    return unit;
}

static bool starts_with_ascii(const struct text_encoding *encoding, const uint8_t *bytes,
                              size_t size)
{
    for (size_t i = 0; i < SAMPLE_UNITS && i < size / encoding->unit_bytes; i++) {
        uint32_t unit = unit_at(encoding, bytes + i * encoding->unit_bytes);
        if (unit > '~' || (unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r'))
            return false;
    }
    return true;
}

static struct text_encoding find_units(const uint8_t *bytes, size_t size)
{
    for (size_t unit_bytes = 4; unit_bytes > 1; unit_bytes /= 2) {
        for (int big_endian = 0; big_endian < 2 && size >= unit_bytes; big_endian++) {
            struct text_encoding wide = {.unit_bytes = unit_bytes, .big_endian = big_endian};
            wide.mark_bytes = unit_at(&wide, bytes) == BYTE_ORDER_MARK ? unit_bytes : 0;
            if (wide.mark_bytes || starts_with_ascii(&wide, bytes, size))
                return wide;
        }
    }
    bool marked = size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0;
    return (struct text_encoding){.mark_bytes = marked ? 3 : 0, .unit_bytes = 1};
}

struct text_encoding text_encoding(const uint8_t *bytes, size_t size)
{
    struct text_encoding encoding = find_units(bytes, size);
    encoding.bare_returns = size > 0 && memchr(bytes, '\r', size) && !memchr(bytes, '\n', size);
    return encoding;
}

static uint8_t *put_utf8(uint8_t *to, uint32_t point)
{
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned more = (unsigned)((point >= 0x80) + (point >= 0x800) + (point >= 0x10000));
    *to++ = (uint8_t)(leads[more] | point >> 6 * more);
    while (more-- > 0)
        *to++ = (uint8_t)(0x80 | (point >> 6 * more & 0x3f));
    return to;
}

size_t text_recode(const struct text_encoding *encoding, const uint8_t **from, const uint8_t *end,
                   uint8_t *to)
{
    uint8_t *start = to;
    size_t unit = encoding->unit_bytes;
    for (; (size_t)(end - *from) >= unit; *from += unit) {
        uint32_t point = unit_at(encoding, *from);
        if ((point & ~(uint32_t)SURROGATE_MASK) == HIGH_SURROGATE) {
            if ((size_t)(end - *from) < 2 * unit)
                break;
            uint32_t low = unit_at(encoding, *from + unit);
            if ((low & ~(uint32_t)SURROGATE_MASK) == LOW_SURROGATE) {
                point = 0x10000 + ((point & SURROGATE_MASK) << 10 | (low & SURROGATE_MASK));
                *from += unit;
            }
        }
        if (point == '\r' && encoding->bare_returns)
            point = '\n';
        if (unit == 1)
            *to++ = (uint8_t)point;
        else
            to = put_utf8(to, point);
    }
    return (size_t)(to - start);
}

char *text_decode(const void *bytes, size_t size, size_t *length)
{
    struct text_encoding encoding = text_encoding(bytes, size);
    const uint8_t *from = (const uint8_t *)bytes + encoding.mark_bytes;
    uint8_t *text = must_alloc(size + 1, TEXT_MAX_GROWTH);
    size_t written = text_recode(&encoding, &from, (const uint8_t *)bytes + size, text);
    if (length)
        *length = written;
    return (char *)text;
}
