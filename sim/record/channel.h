/*
 * The memory that the plugin, inside QEMU, shares with the recorder. Whatever the plugin has stored
 * here outlives the program, so a crash or a kill loses nothing.
 */
#ifndef SIM_RECORD_CHANNEL_H
#define SIM_RECORD_CHANNEL_H

#include <linux/futex.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* Only the pages that are used take memory. */
enum {
    CHANNEL_LANES = 1024,           /* threads alive at once */
    CHANNEL_INSTRUCTIONS = 1 << 24, /* translated, not executed */
    CHANNEL_SYSCALLS = 512,
    LANE_WORDS = 1 << 16,
    RUN_MAX_INSTRUCTIONS = 255,
};

struct translated {
    uint64_t pc;
    uint8_t size;
    uint8_t code[15];
};

/*
 * A lane carries 64-bit words. A run is a stretch of translated instructions that fits one
 * trace_block. Its end is known only afterwards, since a fault can cut it short, so the word that
 * follows it says how far it got.
 */
enum word_kind {
    WORD_LOAD,  /* value: the address; position: the instruction within the run */
    WORD_STORE, /* the same */
    WORD_RUN,   /* value: its first instruction; position: how many the run before it began */
    WORD_PAUSE, /* value: an enum pause; position: the same */
};

enum pause {
    PAUSE_PLAIN,
    PAUSE_LOADED,  /* the program is about to start: see channel.start */
    PAUSE_SYSCALL, /* a watched call has returned: see lane.call */
};

static inline uint64_t word_of(enum word_kind kind, unsigned size_shift, unsigned position,
                               uint64_t value)
{
    return value << 13 | position << 5 | size_shift << 2 | kind;
}

static inline enum word_kind word_kind(uint64_t word)
{
    return (enum word_kind)(word & 3);
}

static inline unsigned word_size(uint64_t word)
{
    return 1U << (word >> 2 & 7);
}

static inline unsigned word_position(uint64_t word)
{
    return word >> 5 & 0xff;
}

/* 51 bits, extended by their sign; that also strips AArch64's pointer tags. */
static inline uint64_t word_value(uint64_t word)
{
    return (uint64_t)((int64_t)word >> 13);
}

struct syscall {
    uint64_t number, arguments[6], result;
};

/* One thread's ring of words. Positions only grow, and wrap around at 2^32. */
struct lane {
    _Alignas(64) atomic_uint head;
    unsigned checkpoint; /* the head at which to wake the recorder and look for room */
    unsigned begun;      /* instructions of the current run */
    bool in_call;
    struct syscall call;

    _Alignas(64) atomic_uint tail;
    atomic_bool taken;

    _Alignas(64) uint64_t words[LANE_WORDS];
};

struct program_start {
    uint64_t pc;          /* of the first instruction: the interpreter's, if there is one */
    uint64_t code;        /* the program's lowest executable address */
    uint64_t host_offset; /* from the program's addresses to QEMU's own */
};

enum stop_reason { STOP_NONE, STOP_ASKED, STOP_THREADS, STOP_CODE };

struct channel {
    pid_t recorder;
    bool watched[CHANNEL_SYSCALLS];
    bool accepted; /* QEMU has installed the plugin */
    struct program_start start;

    atomic_uint doorbell;
    atomic_uint stop; /* an enum stop_reason; the program then runs on, unrecorded */
    atomic_uint lane_count, instruction_count, forks;

    struct lane lanes[CHANNEL_LANES];
    struct translated instructions[CHANNEL_INSTRUCTIONS];
};

/* Sleeps while `*word` is `seen`, for a second at most. */
static inline void channel_wait(atomic_uint *word, unsigned seen)
{
    syscall(SYS_futex, word, FUTEX_WAIT, seen, &(struct timespec){.tv_sec = 1});
}

static inline void channel_wake(atomic_uint *word)
{
    syscall(SYS_futex, word, FUTEX_WAKE, 1);
}

static inline void channel_ring(struct channel *channel)
{
    atomic_fetch_add(&channel->doorbell, 1);
    channel_wake(&channel->doorbell);
}

#endif
