/* Compressed streams and archives, told by their signatures and opened one inside another. */
#ifndef SIM_TRACE_INPUT_CONTAINERS_H
#define SIM_TRACE_INPUT_CONTAINERS_H

#include "sim/trace/input/file.h"
#include "sim/trace/input/input.h"

enum { CONTAINER_MAX_DEPTH = 4 };

struct container {
    const char *name;
    const char *magic;
    size_t magic_size, magic_offset;
    struct input *(*open)(const struct container *container, struct input *below);
    const struct codec *codec;   /* for codec_input */
    const char *archive_support; /* for archive_input: the function of libarchive that enables it */
};

/* The bytes inside all of a file's containers. A failure shows as the input's state. */
struct input *containers_open(struct trace_file *file);

/* Their names, from the outside in. */
void containers_describe(const struct input *input, char *text, size_t size);

bool container_starts(const struct container *container, struct input *input);

/* End a container's input, naming the offset in the input below. They return 0. */
size_t container_cut(struct input *input);
size_t container_fail(struct input *input, const char *flaw);
size_t container_has_strays(struct input *input, uint64_t offset);
size_t container_too_deep(struct input *input);

struct input *archive_input(const struct container *container, struct input *below);

/* The thread files in a drmemtrace folder, as the one stream that DynamoRIO would make of them. */
struct input *threads_input(int folder);

/* The text in `below` as UTF-8, without a byte-order mark. It may be `below` itself. */
struct input *recoded_input(struct input *below);

/* The rest of `below`, unpacked on a thread of its own; or `below` itself, if none can be had. */
struct input *relayed_input(struct input *below);

#endif
