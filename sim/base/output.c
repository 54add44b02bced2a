#include "sim/base/output.h"

#include "sim/base/alloc.h"
#include "sim/base/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_same(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_input(const struct stat *target, const char *const *inputs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct stat input;
        int status = strcmp(inputs[i], "-") == 0 ? fstat(0, &input) : stat(inputs[i], &input);
        if (status == 0 && is_same(&input, target))
            return true;
    }
    return false;
}

/* As with `-o /dev/stdout >>log`, where the file must not be replaced. -1 if it is neither. */
static int standard_stream_to(const struct stat *target)
{
    struct stat stream;
    for (int file = STDOUT_FILENO; file <= STDERR_FILENO; file++)
        if (fstat(file, &stream) == 0 && is_same(&stream, target))
            return file;
    return -1;
}

static char *temporary_name(const char *path)
{
    return must_format("%s.%d.part", path, (int)gettid());
}

/* Where a standard stream is closed, a new file takes its number, and would get its messages. */
static int above_standard_streams(int file)
{
    if (file < 0 || file > STDERR_FILENO)
        return file;
    int moved = fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(file);
    return moved;
}

static int open_beside(struct output *output)
{
    char *copy = must_strdup(output->path);
    int file = -1;
    if (access("/proc/self/fd", X_OK) == 0) /* the only way to give a nameless file a name */
        file = open(dirname(copy), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    free(copy);
    if (file >= 0)
        return file;
    char *name = temporary_name(output->path);
    file = open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    if (file >= 0)
        output->temporary = name;
    else
        free(name);
    return file;
}

/* A rename would pass over the old file's permissions. */
static int open_in_place_of(struct output *output, const struct stat *old)
{
    int file = access(output->path, W_OK) == 0 ? open_beside(output) : -1;
    if (file >= 0)
        fchmod(file, old->st_mode & ACCESSPERMS);
    return file;
}

static bool fail_to_write(struct output *output, struct error *error)
{
    fail(error, "%s: cannot write: %s", output->path, errno ? strerror(errno) : "write error");
    output_discard(output);
    return false;
}

bool output_open(struct output *output, const char *path, const char *const *inputs,
                 size_t input_count, struct error *error)
{
    *output = (struct output){0};
    if (strcmp(path, "-") == 0) {
        *output = (struct output){stdout, must_strdup("standard output"), NULL, true};
        return true;
    }
    if (!*path)
        return fail_usage(error, "the name of an output is empty");
    struct stat target;
    bool exists = stat(path, &target) == 0, is_file = exists && S_ISREG(target.st_mode);
    if (is_file && is_input(&target, inputs, input_count))
        return fail_usage(error, "%s: is also an input; choose another name for the output", path);

    int stream = is_file ? standard_stream_to(&target) : -1;
    output->direct = exists && (!is_file || stream >= 0);
    bool replaces = exists && !output->direct;
    char *resolved = replaces ? realpath(path, NULL) : NULL; /* keep links */
    output->path = resolved ? resolved : must_strdup(path);
    int file = stream >= 0      ? fcntl(stream, F_DUPFD_CLOEXEC, 0)
               : output->direct ? open(path, O_WRONLY | O_CLOEXEC)
               : replaces       ? open_in_place_of(output, &target)
                                : open_beside(output);
    file = above_standard_streams(file);
    if (file < 0)
        return fail_to_write(output, error);
    output->stream = must_have(fdopen(file, "w"));
    return true;
}

static bool give_name(struct output *output)
{
    if (!output->temporary) {
        char source[64];
        snprintf(source, sizeof source, "/proc/self/fd/%d", fileno(output->stream));
        char *name = temporary_name(output->path);
        if (linkat(AT_FDCWD, source, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0) {
            free(name);
            return false;
        }
        output->temporary = name;
    }
    if (rename(output->temporary, output->path) != 0)
        return false;
    free(output->temporary);
    output->temporary = NULL;
    return true;
}

bool flush_stdout(struct error *error)
{
    static int cause;
    if ((fflush(stdout) != 0 || ferror(stdout)) && !cause)
        cause = errno ? errno : EIO;
    return !cause || fail(error, "standard output: %s", strerror(cause));
}

bool output_commit(struct output *output, struct error *error)
{
    if (output->stream == stdout) {
        output_discard(output);
        return flush_stdout(error);
    }
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return fail_to_write(output, error);
    if (!output->direct && (fsync(fileno(output->stream)) != 0 || !give_name(output)))
        return fail_to_write(output, error);
    output_discard(output);
    return true;
}

void output_discard(struct output *output)
{
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->path);
    *output = (struct output){0};
}

int scratch_open(struct error *error)
{
    const char *folder = folder_of_temporaries();
    char *name = must_format("%s/mmusim-XXXXXX", folder);
    int file = mkostemp(name, O_CLOEXEC);
    if (file >= 0)
        unlink(name);
    else
        fail(error, "%s: cannot make a scratch file: %s; set TMPDIR", folder, strerror(errno));
    free(name);
    return above_standard_streams(file);
}
