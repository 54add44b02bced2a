/*
 * The inside of an .mmt chunk, which checksums and compression would otherwise keep out of reach.
 * The input is three bytes that size the last three streams, and then the streams.
 */
#include "sim/trace/native/mmt.h"

#include "tests/fuzz/round_trip.h"

#include <string.h>
#include <zstd.h>

enum { LARGEST_INPUT = 4096 };

static uint8_t *put_chunk(uint8_t *to, struct mmt_chunk chunk, size_t stored)
{
    chunk.contents_checksum = mmt_checksum(to + sizeof chunk, stored);
    chunk.checksum = mmt_checksum(&chunk, offsetof(struct mmt_chunk, checksum));
    memcpy(to, &chunk, sizeof chunk);
    return to + sizeof chunk + stored;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t sizes = MMT_STREAMS - 1;
    if (size < sizes || size > LARGEST_INPUT || size - sizes < (size_t)data[0] + data[1] + data[2])
        return 0;
    struct mmt_header header = {.version = MMT_VERSION, .flags = size / 2 % 2};
    memcpy(header.magic, MMT_MAGIC, sizeof header.magic);
    header.checksum = mmt_checksum(&header, offsetof(struct mmt_header, checksum));
    uint8_t file[2 * LARGEST_INPUT];
    memcpy(file, &header, sizeof header);

    struct mmt_chunk chunk = {.sizes = {(uint32_t)(size - sizes) - data[0] - data[1] - data[2],
                                        data[0], data[1], data[2]}};
    uint8_t *contents = file + sizeof header + sizeof chunk;
    size_t stored = 0;
    data += sizes;
    for (size_t i = 0; i < MMT_STREAMS; data += chunk.sizes[i++])
        stored += chunk.stored_sizes[i] = (uint32_t)ZSTD_compress(
            contents + stored, ZSTD_compressBound(chunk.sizes[i]), data, chunk.sizes[i], 1);
    uint8_t *end = put_chunk(file + sizeof header, chunk, stored);
    end = put_chunk(end, (struct mmt_chunk){.sequence = 1, .flags = MMT_LAST}, 0);
    check_round_trip(file, (size_t)(end - file), NULL);
    return 0;
}
