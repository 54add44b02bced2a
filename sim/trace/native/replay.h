/* The inner loop of reading .mmt: from numbers of blocks and differences to a batch. */
#ifndef SIM_TRACE_NATIVE_REPLAY_H
#define SIM_TRACE_NATIVE_REPLAY_H

#include "sim/trace/block.h"
#include "sim/trace/native/mmt.h"

enum { REPLAY_BLOCKS = 256, REPLAY_ADDRESSES = 1024 }; /* a batch stays in the first-level cache */

/* What is left of a chunk. A group of slots more can be read after the last difference. */
struct replay {
    struct stored_block **known; /* by number */
    size_t known_count;
    const uint32_t *numbers;
    const int32_t *deltas;
    size_t place, delta_count;
    const struct mmt_far *far, *far_end;
    size_t last_far;

    const struct trace_block *blocks[REPLAY_BLOCKS];
    uint64_t addresses[REPLAY_ADDRESSES + BLOCK_MAX_SLOTS + BLOCK_SLOT_GROUP];
};

/* Makes a batch of up to `most` blocks, and at least one. False if the chunk is corrupt. */
typedef bool replay_function(struct replay *replay, size_t most, struct trace_batch *batch);

replay_function replay_portably;
replay_function *replay_fastest(void);

#endif
