/* Turns the words of the plugin's lanes into blocks. */
#ifndef SIM_RECORD_DECODER_H
#define SIM_RECORD_DECODER_H

#include "sim/record/channel.h"
#include "sim/record/space.h"
#include "sim/trace/block.h"

/* Start with only `channel` and `space` set. */
struct decoder {
    struct channel *channel;
    struct space *space;
    bool damaged; /* a word made no sense: the program can overwrite the lanes */
    struct run *runs[CHANNEL_LANES];
    struct shape **shapes; /* for each translated instruction, the blocks that start there */
    size_t shape_count, shape_capacity;
    struct block_store store;
};

/*
 * Decodes what the lane at `index` holds. If that ends with a pause that needs an answer, the pause
 * is returned, and the thread waits until decoder_resume.
 */
enum pause decoder_drain(struct decoder *decoder, unsigned index);
void decoder_resume(struct decoder *decoder, unsigned index);

/* Ends the run that the lane's thread was in when it died. */
void decoder_finish(struct decoder *decoder, unsigned index);

void decoder_release(struct decoder *decoder);

#endif
