/*
 * The QEMU plugin. It writes what each thread does into that thread's lane, and leaves all
 * interpretation to the recorder.
 */
#include "sim/record/channel.h"
#include "sim/record/plugin/qemu.h"
#include "sim/trace/batch.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CHECKPOINT_WORDS = LANE_WORDS / 4 };

const int qemu_plugin_version = QEMU_INTERFACE;

/* QEMU gives its callbacks no context, so this state has to be global. */
static struct {
    struct channel *channel;
    bool started, forked, detached;
    atomic_bool threaded; /* this process has had a second thread */
    pthread_key_t lane_key;
    pthread_mutex_t map_lock; /* reports changes to the map in the order in which they happen */
} plugin = {.map_lock = PTHREAD_MUTEX_INITIALIZER};

/* NULL until the thread first runs, and once it is no longer recorded. */
static _Thread_local struct lane *lane __attribute__((tls_model("initial-exec")));

static bool recording(void)
{
    return !plugin.forked && plugin.channel->stop == STOP_NONE;
}

static void stop(enum stop_reason reason)
{
    atomic_compare_exchange_strong(&plugin.channel->stop, &(unsigned){STOP_NONE}, reason);
    channel_ring(plugin.channel);
}

__attribute__((noinline)) static void take_lane(void)
{
    struct channel *channel = plugin.channel;
    unsigned index = 0;
    while (index < CHANNEL_LANES && atomic_exchange(&channel->lanes[index].taken, true))
        index++;
    if (index == CHANNEL_LANES) {
        stop(STOP_THREADS);
        return;
    }
    unsigned count = channel->lane_count;
    while (count <= index && !atomic_compare_exchange_weak(&channel->lane_count, &count, index + 1))
        ;
    lane = &channel->lanes[index];
    pthread_setspecific(plugin.lane_key, lane);
}

static void on_thread_exit(void *own_lane)
{
    (void)own_lane; /* stale in a forked child */
    if (lane)
        lane->taken = false;
}

static void wait_until_unread_at_most(unsigned words)
{
    if (recording())
        channel_ring(plugin.channel);
    for (unsigned tail; tail = lane->tail, lane->head - tail > words && recording();) {
        channel_wait(&lane->tail, tail);
        if (lane->tail == tail && getppid() != plugin.channel->recorder)
            stop(STOP_ASKED);
    }
}

__attribute__((noinline)) static bool pass_checkpoint(void)
{
    wait_until_unread_at_most(LANE_WORDS - CHECKPOINT_WORDS);
    lane->checkpoint = lane->head + CHECKPOINT_WORDS;
    if (!recording())
        lane = NULL;
    return lane;
}

/* False if the thread has lost its lane instead. */
static inline bool put(struct lane *own, uint64_t word)
{
    unsigned head = atomic_load_explicit(&own->head, memory_order_relaxed);
    if (head == own->checkpoint && !pass_checkpoint())
        return false;
    own->words[head % LANE_WORDS] = word;
    atomic_store_explicit(&own->head, head + 1, memory_order_release);
    return true;
}

static void put_pause(enum pause pause)
{
    if (lane && put(lane, word_of(WORD_PAUSE, 0, lane->begun, pause)) && pause != PAUSE_PLAIN)
        wait_until_unread_at_most(0); /* the recorder looks at our files and memory as they are */
}

static void on_run(unsigned cpu, void *first)
{
    (void)cpu;
    if (!lane && recording())
        take_lane();
    struct lane *own = lane;
    if (own && put(own, word_of(WORD_RUN, 0, own->begun, (uintptr_t)first)))
        own->begun = 1;
}

static void on_instruction(unsigned cpu, void *position)
{
    (void)cpu;
    if (lane)
        lane->begun = (unsigned)(uintptr_t)position + 1;
}

static void on_access(unsigned cpu, uint32_t info, uint64_t address, void *data)
{
    (void)cpu, (void)data;
    if (lane)
        put(lane, word_of(qemu_plugin_mem_is_store(info) ? WORD_STORE : WORD_LOAD,
                          qemu_plugin_mem_size_shift(info), lane->begun - 1, address));
}

static void announce_start(const struct qemu_instruction *first)
{
    uint64_t pc = qemu_plugin_insn_vaddr(first);
    plugin.channel->start = (struct program_start){
        .pc = pc,
        .code = qemu_plugin_start_code(),
        .host_offset = (uintptr_t)qemu_plugin_insn_haddr(first) - pc,
    };
    plugin.started = true;
    take_lane();
    put_pause(PAUSE_LOADED);
}

static void describe(struct translated *translated, const struct qemu_instruction *instruction)
{
    size_t size = qemu_plugin_insn_size(instruction);
    size = size < sizeof translated->code ? size : sizeof translated->code;
    translated->pc = qemu_plugin_insn_vaddr(instruction);
    translated->size = size ? (uint8_t)size : 1; /* QEMU makes up vsyscalls from no bytes */
    if (size)
        memcpy(translated->code, qemu_plugin_insn_data(instruction), size);
}

static bool continues_run(const struct translated *next, uintptr_t position)
{
    const struct translated *last = next - 1;
    return position < RUN_MAX_INSTRUCTIONS && next->pc == last->pc + last->size &&
           (next->pc + next->size - 1) / TRACE_BLOCK_SPAN == last->pc / TRACE_BLOCK_SPAN;
}

static void on_translate(qemu_id id, struct qemu_block *block)
{
    (void)id;
    if (!plugin.started)
        announce_start(qemu_plugin_tb_get_insn(block, 0));
    if (!recording())
        return;
    unsigned count = (unsigned)qemu_plugin_tb_n_insns(block);
    uintptr_t first = atomic_fetch_add(&plugin.channel->instruction_count, count);
    if (first + count > CHANNEL_INSTRUCTIONS) {
        stop(STOP_CODE);
        return;
    }
    for (uintptr_t i = 0, position = 0; i < count; i++, position++) {
        struct qemu_instruction *instruction = qemu_plugin_tb_get_insn(block, i);
        struct translated *translated = &plugin.channel->instructions[first + i];
        describe(translated, instruction);
        if (i > 0 && !continues_run(translated, position))
            position = 0;
        qemu_plugin_register_vcpu_insn_exec_cb(instruction, position ? on_instruction : on_run,
                                               QEMU_NO_REGISTERS,
                                               (void *)(position ? position : first + i));
        qemu_plugin_register_vcpu_mem_cb(instruction, on_access, QEMU_NO_REGISTERS,
                                         QEMU_LOADS_AND_STORES, NULL);
    }
}

/* Gives up when recording stops, since the holder may then never hear of its call's return. */
static bool lock_map(void)
{
    while (recording())
        if (pthread_mutex_timedlock(&plugin.map_lock, &(struct timespec){time(NULL) + 1, 0}) == 0)
            return true;
    return false;
}

static void on_call(qemu_id id, unsigned cpu, int64_t number, uint64_t a1, uint64_t a2, uint64_t a3,
                    uint64_t a4, uint64_t a5, uint64_t a6, uint64_t a7, uint64_t a8)
{
    (void)id, (void)cpu, (void)a7, (void)a8;
    if (!recording())
        return;
    put_pause(PAUSE_PLAIN);
    if ((uint64_t)number >= CHANNEL_SYSCALLS || !plugin.channel->watched[number] || !lock_map())
        return;
    lane->call = (struct syscall){(uint64_t)number, {a1, a2, a3, a4, a5, a6}, 0};
    lane->in_call = true;
}

/*
 * Lets a program that is no longer recorded run at QEMU's full speed. A thread in translated code
 * can keep a pointer to callbacks that the reset frees, and QEMU 7.2 then crashes; so this is safe
 * only within a system call of the only thread.
 */
static void detach(qemu_id id)
{
    if (plugin.threaded || plugin.detached)
        return;
    plugin.detached = true;
    qemu_plugin_reset(id, NULL);
}

static void on_return(qemu_id id, unsigned cpu, int64_t number, int64_t result)
{
    (void)cpu, (void)number;
    if (!recording())
        detach(id);
    if (!lane || !lane->in_call)
        return;
    lane->in_call = false;
    lane->call.result = (uint64_t)result;
    put_pause(PAUSE_SYSCALL);
    pthread_mutex_unlock(&plugin.map_lock);
}

static void on_new_thread(qemu_id id, unsigned cpu)
{
    (void)id, (void)cpu;
    plugin.threaded = plugin.started;
}

static void after_fork_in_parent(void)
{
    if (recording())
        plugin.channel->forks++;
}

static void after_fork_in_child(void)
{
    plugin.forked = true;
    plugin.threaded = false;
    lane = NULL;
}

static int descriptor(const char *argument)
{
    return (int)strtol(strchr(argument, '=') + 1, NULL, 10);
}

/* The arguments are channel=FD and self=FD. Both are closed, so the program never sees them. */
int qemu_plugin_install(qemu_id id, const void *info, int argc, char **argv)
{
    (void)info;
    if (argc != 2)
        return 1;
    int file = descriptor(argv[0]);
    plugin.channel =
        mmap(NULL, sizeof *plugin.channel, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    close(descriptor(argv[1]));
    if (plugin.channel == MAP_FAILED || pthread_key_create(&plugin.lane_key, on_thread_exit) != 0)
        return 1;
    pthread_atfork(NULL, after_fork_in_parent, after_fork_in_child);
    qemu_plugin_register_vcpu_init_cb(id, on_new_thread);
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translate);
    qemu_plugin_register_vcpu_syscall_cb(id, on_call);
    qemu_plugin_register_vcpu_syscall_ret_cb(id, on_return);
    plugin.channel->accepted = true;
    return 0;
}
