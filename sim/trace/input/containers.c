#include "sim/trace/input/containers.h"

#include "sim/base/alloc.h"
#include "sim/trace/input/codec.h"

#include <inttypes.h>
#include <stdio.h>

#ifdef HAVE_ISAL
#define GZIP_CODEC isal_codec
#else
#define GZIP_CODEC zlib_codec
#endif

#define MAGIC(text) text, sizeof(text) - 1

static const struct container containers[] = {
    {"gzip", MAGIC("\x1f\x8b"), 0, codec_input, &GZIP_CODEC, NULL},
    {"xz", MAGIC("\xfd\x37zXZ\0"), 0, codec_input, &xz_codec, NULL},
    {"zstd", MAGIC("\x28\xb5\x2f\xfd"), 0, codec_input, &zstd_codec, NULL},
    {"zstd", MAGIC("\x50\x2a\x4d\x18"), 0, codec_input, &zstd_codec, NULL}, /* as pzstd starts */
    {"bzip2", MAGIC("BZh"), 0, archive_input, NULL, "archive_read_support_filter_bzip2"},
    {"lz4", MAGIC("\x04\x22\x4d\x18"), 0, archive_input, NULL, "archive_read_support_filter_lz4"},
    {"lz4", MAGIC("\x02\x21\x4c\x18"), 0, archive_input, NULL, "archive_read_support_filter_lz4"},
    {"zip", MAGIC("PK\x03\x04"), 0, archive_input, NULL,
     "archive_read_support_format_zip_streamable"},
    {"tar", MAGIC("ustar\0"), 257, archive_input, NULL, "archive_read_support_format_tar"},
    {"tar", MAGIC("ustar  \0"), 257, archive_input, NULL, "archive_read_support_format_tar"},
};

/* A signature at the start counts even where the file is cut inside it. */
static bool has_magic(const struct container *container, struct input *input)
{
    size_t available = input_fill(input, container->magic_offset + container->magic_size);
    if (available >= container->magic_offset + container->magic_size)
        return !memcmp(input->at + container->magic_offset, container->magic,
                       container->magic_size);
    return container->codec && available > 1 && !memcmp(input->at, container->magic, available);
}

static const struct container *find_container(struct input *input)
{
    for (size_t i = 0; i < COUNT_OF(containers); i++) {
        if (has_magic(&containers[i], input))
            return &containers[i];
    }
    return NULL;
}

bool container_starts(const struct container *container, struct input *input)
{
    const struct container *found = find_container(input);
    return found && strcmp(found->name, container->name) == 0;
}

struct input *containers_open(struct trace_file *file)
{
    if (file_folder(file) >= 0)
        return threads_input(file_folder(file));
    struct input *input = file_input(file);
    const struct container *container;
    for (int depth = 0; (container = find_container(input)); depth++) {
        if (depth == CONTAINER_MAX_DEPTH) {
            input->at = input->end;
            container_too_deep(input);
            break;
        }
        input = container->open(container, input);
    }
    return input;
}

void containers_describe(const struct input *input, char *text, size_t size)
{
    *text = '\0';
    if (input->below)
        containers_describe(input->below, text, size);
    size_t used = strlen(text);
    if (input->container)
        snprintf(text + used, size - used, "%s%s", used ? ", " : "", input->container);
}

size_t container_cut(struct input *input)
{
    if (input->below->state != INPUT_ENDED)
        return input_end_like(input, input->below);
    return input_fail(input, INPUT_CUT, "offset %" PRIu64 ": the %s data is cut short",
                      input->below->total, input->container);
}

size_t container_fail(struct input *input, const char *flaw)
{
    return input_fail(input, INPUT_FAILED, "offset %" PRIu64 ": the %s data is corrupt: %s",
                      input_offset(input->below), input->container, flaw);
}

size_t container_has_strays(struct input *input, uint64_t offset)
{
    return input_fail(input, INPUT_FAILED, "offset %" PRIu64 ": stray bytes follow the %s data",
                      offset, input->container);
}

size_t container_too_deep(struct input *input)
{
    return input_fail(input, INPUT_FAILED, "containers are nested deeper than the limit of %d",
                      CONTAINER_MAX_DEPTH);
}
