/* gzip, where ISA-L is missing. */
#include "sim/base/alloc.h"
#include "sim/trace/input/codec.h"

#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WRAPPER = 16 };

static void *start_zlib(void)
{
    z_stream *stream = must_alloc(1, sizeof *stream);
    return must_have(inflateInit2(stream, MAX_WBITS + GZIP_WRAPPER) == Z_OK ? stream : NULL);
}

static const char *decode_zlib(void *state, struct codec_buffers *buffers)
{
    z_stream *stream = state;
    stream->next_in = buffers->from;
    stream->avail_in = (uInt)(buffers->from_end - buffers->from);
    stream->next_out = buffers->to;
    stream->avail_out = (uInt)(buffers->to_end - buffers->to);
    int result = inflate(stream, Z_NO_FLUSH);
    buffers->from = stream->next_in;
    buffers->to = stream->next_out;
    buffers->member_ended = result == Z_STREAM_END;
    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR)
        return NULL;
    const char *flaw = stream->msg ? stream->msg : zError(result);
    return strstr(flaw, " check") ? "wrong CRC or length" : flaw;
}

static void finish_zlib(void *state)
{
    inflateEnd(state);
    free(state);
}

const struct codec zlib_codec = {start_zlib, decode_zlib, finish_zlib};
