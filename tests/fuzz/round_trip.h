#ifndef TESTS_FUZZ_ROUND_TRIP_H
#define TESTS_FUZZ_ROUND_TRIP_H

#include <stddef.h>

/*
 * Reads some bytes as a trace. It aborts if a block breaks its rules, or if a trace that is
 * accepted changes on its way through .mmt and the text form.
 */
void check_round_trip(const void *bytes, size_t size, const char *format);

#endif
