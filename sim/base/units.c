#include "sim/base/units.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A list ends with a NULL name. Formatting uses the first unit that divides the number. */
struct unit {
    const char *name;
    uint64_t scale;
};

#define KIB (1ULL << 10)
#define MIB (1ULL << 20)
#define GIB (1ULL << 30)
#define TIB (1ULL << 40)

static const struct unit counts[] = {{"G", 1000000000}, {"M", 1000000}, {"k", 1000}, {"", 1}, {0}};
static const struct unit sizes[] = {{"T", TIB},   {"G", GIB},   {"M", MIB},   {"K", KIB},
                                    {"", 1},      {"TB", TIB},  {"GB", GIB},  {"MB", MIB},
                                    {"KB", KIB},  {"TiB", TIB}, {"GiB", GIB}, {"MiB", MIB},
                                    {"KiB", KIB}, {"B", 1},     {0}};
static const struct unit frequencies[] = {{"GHz", 1000000000}, {"MHz", 1000000}, {"kHz", 1000},
                                          {"Hz", 1},           {"", 1},          {0}};
static const struct unit durations[] = {{"s", 1000000000000},
                                        {"ms", 1000000000},
                                        {"us", 1000000},
                                        {"ns", 1000},
                                        {"ps", 1},
                                        {"µs", 1000000},
                                        {"μs", 1000000},
                                        {0}};

static int digit_value(char c, unsigned base)
{
    if (isdigit((unsigned char)c))
        return c - '0';
    return base == 16 && isxdigit((unsigned char)c) ? tolower((unsigned char)c) - 'a' + 10 : -1;
}

/* Reads a number as digits / divisor, and returns what follows it, or NULL. */
static const char *parse_fraction(const char *text, __uint128_t *digits, uint64_t *divisor)
{
    enum { MAX_DIGITS = 20 };
    unsigned base = strncasecmp(text, "0x", 2) == 0 ? 16 : 10;
    unsigned count = 0;
    bool after_point = false;
    *digits = 0;
    *divisor = 1;
    for (text += base == 16 ? 2 : 0;; text++) {
        if (*text == '.' && base == 10 && !after_point) {
            after_point = true;
            continue;
        }
        int digit = digit_value(*text, base);
        if (digit < 0)
            return count ? text : NULL;
        if (++count > MAX_DIGITS || (after_point && *divisor > UINT64_MAX / 10))
            return NULL;
        *digits = *digits * base + (unsigned)digit;
        *divisor *= after_point ? 10 : 1;
    }
}

static bool parse(const char *text, const struct unit *unit, uint64_t *value)
{
    __uint128_t digits;
    uint64_t divisor;
    text = parse_fraction(text, &digits, &divisor);
    if (!text)
        return false;
    text += strspn(text, " \t");
    while (unit->name && strcasecmp(text, unit->name) != 0)
        unit++;
    __uint128_t scaled = digits * unit->scale;
    if (!unit->name || scaled % divisor != 0 || scaled / divisor > UINT64_MAX)
        return false;
    *value = (uint64_t)(scaled / divisor);
    return true;
}

bool parse_count(const char *text, uint64_t *count)
{
    return parse(text, counts, count);
}

bool parse_size(const char *text, uint64_t *bytes)
{
    return parse(text, sizes, bytes);
}

bool parse_frequency(const char *text, uint64_t *hertz)
{
    return parse(text, frequencies, hertz);
}

bool parse_duration(const char *text, uint64_t *picoseconds)
{
    return parse(text, durations, picoseconds);
}

static struct short_text format_exactly(uint64_t value, const struct unit *unit)
{
    struct short_text out;
    while (unit->scale != 1 && (value == 0 || value % unit->scale != 0))
        unit++;
    snprintf(out.text, sizeof out.text, "%" PRIu64 "%s", value / unit->scale, unit->name);
    return out;
}

struct short_text format_size(uint64_t bytes)
{
    return format_exactly(bytes, sizes);
}

struct short_text format_frequency(uint64_t hertz)
{
    return format_exactly(hertz, frequencies);
}

struct short_text format_duration(uint64_t picoseconds)
{
    return format_exactly(picoseconds, durations);
}

struct short_text format_count(uint64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    struct short_text out = {{0}};
    for (int i = 0, at = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            out.text[at++] = ',';
        out.text[at++] = digits[i];
    }
    return out;
}

static struct short_text format_scaled(double value, double step, const char *const *names)
{
    struct short_text out;
    for (; value >= step && names[1]; names++)
        value /= step;
    snprintf(out.text, sizeof out.text, value < 10000 ? "%.4g %s" : "%.0f %s", value, *names);
    return out;
}

struct short_text format_rounded_size(uint64_t bytes)
{
    static const char *const names[] = {"B", "KiB", "MiB", "GiB", "TiB", NULL};
    return format_scaled((double)bytes, 1024, names);
}

struct short_text format_nanoseconds(double nanoseconds)
{
    static const char *const names[] = {"ns", "us", "ms", "s", NULL};
    return format_scaled(nanoseconds, 1000, names);
}
