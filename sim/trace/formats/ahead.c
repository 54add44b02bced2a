/* A parser as a source of batches. On a long trace it runs ahead, on a thread of its own. */
#include "sim/base/alloc.h"
#include "sim/base/units.h"
#include "sim/trace/formats/parser.h"
#include "sim/trace/source.h"

#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

enum { RING_SIZE = 8, DELIVERIES_BEFORE_THREAD = 2 };
enum { SECOND = 1000000000, PATIENCE_NANOSECONDS = SECOND / 20 };

/* A parcel, and what the parser knew when it was full. */
struct delivery {
    struct parcel parcel;
    enum trace_step step;
    enum trace_isa isa;
    bool page_numbers, truncated;
    uint64_t bytes_read;
    char remark[2 * REMARK_BYTES];
};

struct reader {
    struct source source;
    struct parser parser;
    struct delivery ring[RING_SIZE];
    struct delivery *current;
    uint64_t deliveries;

    bool threaded;
    pthread_t thread;
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    uint64_t filled, used;
    bool closing;
};

static void write_remark(const struct parser *parser, char *text, size_t size)
{
    if (parser->skipped == 0) {
        snprintf(text, size, "%s", parser->remarks);
        return;
    }
    snprintf(text, size, "skipped %s line%s of the program's own output, from line %" PRIu64 "%s%s",
             format_count(parser->skipped).text, parser->skipped == 1 ? "" : "s",
             parser->first_skipped, *parser->remarks ? "; " : "", parser->remarks);
}

static enum trace_step fill(struct parser *parser, struct delivery *delivery)
{
    parser_fill(parser);
    builder_take(parser->builder, &delivery->parcel);
    delivery->isa = parser->isa;
    delivery->page_numbers = parser->page_numbers;
    delivery->truncated = parser->truncated;
    delivery->bytes_read = input_stored_bytes(parser->input);
    write_remark(parser, delivery->remark, sizeof delivery->remark);
    return delivery->step = parser->step;
}

static void *run_ahead(void *context)
{
    struct reader *reader = context;
    enum trace_step step = TRACE_BATCH;
    pthread_mutex_lock(&reader->lock);
    while (step == TRACE_BATCH && !reader->closing) {
        if (reader->filled - reader->used == RING_SIZE) {
            pthread_cond_wait(&reader->changed, &reader->lock);
            continue;
        }
        pthread_mutex_unlock(&reader->lock);
        step = fill(&reader->parser, &reader->ring[reader->filled % RING_SIZE]);
        pthread_mutex_lock(&reader->lock);
        reader->filled++;
        pthread_cond_signal(&reader->changed);
    }
    pthread_mutex_unlock(&reader->lock);
    return NULL;
}

/* Signals stay with the caller's thread. If no thread can be had, reading goes on without one. */
static void start_thread(struct reader *reader)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    reader->threaded = pthread_create(&reader->thread, NULL, run_ahead, reader) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void await_delivery(struct reader *reader)
{
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_nsec += PATIENCE_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / SECOND;
    deadline.tv_nsec %= SECOND;
    pthread_cond_clockwait(&reader->changed, &reader->lock, CLOCK_MONOTONIC, &deadline);
    if (reader->parser.options.cancel && *reader->parser.options.cancel)
        input_cancel(reader->parser.input);
}

static void receive(struct reader *reader)
{
    if (reader->current)
        parcel_clear(&reader->current->parcel);
    bool starting = reader->deliveries++ == DELIVERIES_BEFORE_THREAD;
    if (starting && !reader->parser.options.frugal)
        start_thread(reader);
    if (!reader->threaded) {
        fill(&reader->parser, reader->current = reader->ring);
        return;
    }
    pthread_mutex_lock(&reader->lock);
    reader->used += !starting;
    if (reader->filled - reader->used <= RING_SIZE / 2) /* wake it for several parcels at once */
        pthread_cond_signal(&reader->changed);
    while (reader->filled == reader->used)
        await_delivery(reader);
    reader->current = &reader->ring[reader->used % RING_SIZE];
    pthread_mutex_unlock(&reader->lock);
}

static enum trace_step next_batch(struct source *source, struct trace_batch *batch,
                                  struct trace_status *status, struct error *error)
{
    struct reader *reader = (struct reader *)source;
    while (!reader->current || !parcel_next(&reader->current->parcel, batch)) {
        if (reader->current && reader->current->step != TRACE_BATCH) {
            *error = reader->parser.error;
            return reader->current->step;
        }
        receive(reader);
        const struct delivery *delivery = reader->current;
        status->isa = delivery->isa;
        status->page_numbers = delivery->page_numbers;
        status->truncated = delivery->truncated;
        status->bytes_read = delivery->bytes_read;
        status->remark = *delivery->remark ? delivery->remark : NULL;
    }
    return TRACE_BATCH;
}

static void close_reader(struct source *source)
{
    struct reader *reader = (struct reader *)source;
    if (reader->threaded) {
        input_cancel(reader->parser.input);
        pthread_mutex_lock(&reader->lock);
        reader->closing = true;
        pthread_cond_signal(&reader->changed);
        pthread_mutex_unlock(&reader->lock);
        pthread_join(reader->thread, NULL);
    }
    pthread_cond_destroy(&reader->changed);
    pthread_mutex_destroy(&reader->lock);
    for (size_t i = 0; i < RING_SIZE; i++)
        parcel_release(&reader->ring[i].parcel);
    builder_free(reader->parser.builder);
    input_close(reader->parser.input);
    free(reader->parser.state);
    free(reader);
}

struct source *parser_open(const struct trace_format *format, struct input *input, uint64_t process,
                           const struct trace_options *options, struct trace_status *status,
                           struct error *error)
{
    (void)error;
    struct reader *reader = must_alloc(1, sizeof *reader);
    reader->source = (struct source){next_batch, close_reader};
    pthread_mutex_init(&reader->lock, NULL);
    pthread_cond_init(&reader->changed, NULL);
    reader->parser = (struct parser){
        .format = format,
        .options = *options,
        .process = process,
        .input = input,
        .builder = builder_new(options->frugal),
        .state = must_alloc(1, format->state_size + 1),
    };
    if (format->begin)
        format->begin(&reader->parser);
    status->page_numbers = reader->parser.page_numbers;
    return &reader->source;
}
