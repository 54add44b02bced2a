/* gzip, several times as fast as zlib does it. */
#include "sim/trace/input/codec.h"

#ifdef HAVE_ISAL
#include "sim/base/alloc.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

static void *start_isal(void)
{
    struct inflate_state *state = must_alloc(1, sizeof *state);
    isal_inflate_init(state);
    state->crc_flag = ISAL_GZIP;
    return state;
}

static const char *decode_isal(void *opaque, struct codec_buffers *buffers)
{
    struct inflate_state *state = opaque;
    state->next_in = (uint8_t *)buffers->from;
    state->avail_in = (uint32_t)(buffers->from_end - buffers->from);
    state->next_out = buffers->to;
    state->avail_out = (uint32_t)(buffers->to_end - buffers->to);
    int result = isal_inflate(state);
    buffers->from = state->next_in;
    buffers->to = state->next_out;
    buffers->member_ended = state->block_state == ISAL_BLOCK_FINISH;
    if (result >= 0)
        return NULL;
    return result == ISAL_INCORRECT_CHECKSUM ? "wrong CRC or length" : "invalid code";
}

const struct codec isal_codec = {start_isal, decode_isal, free};
#endif
