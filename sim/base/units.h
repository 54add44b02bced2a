/* Numbers as people type and read them. */
#ifndef SIM_BASE_UNITS_H
#define SIM_BASE_UNITS_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Each takes a decimal number, a fraction such as 1.5, or 0x and hexadecimal, then a unit in either
 * case. Each is false unless the whole text gives a whole number that fits.
 */
bool parse_count(const char *text, uint64_t *count); /* k, M, G: powers of ten */
bool parse_size(const char *text, uint64_t *bytes);  /* K, KB, KiB to T: powers of two */
bool parse_frequency(const char *text, uint64_t *hertz);
bool parse_duration(const char *text, uint64_t *picoseconds); /* the unit is required */

/* Returned by value, for use within one expression: printf("%s", format_size(n).text). */
struct short_text {
    char text[40];
};

struct short_text format_count(uint64_t count); /* 1,234,567 */
struct short_text format_rounded_size(uint64_t bytes);
struct short_text format_nanoseconds(double nanoseconds); /* to four digits */

/* Exact, so that parsing gives the number back. */
struct short_text format_size(uint64_t bytes);
struct short_text format_frequency(uint64_t hertz);
struct short_text format_duration(uint64_t picoseconds);

#endif
