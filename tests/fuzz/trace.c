/* Any trace in any container; or, with MMUSIM_FUZZ_FORMAT set, the parser of that format. */
#include "tests/fuzz/round_trip.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_round_trip(data, size, getenv("MMUSIM_FUZZ_FORMAT"));
    return 0;
}
