#include "sim/base/alloc.h"
#include "sim/base/output.h"
#include "sim/manual/manual.h"

static bool write_page(const char *path, void (*write)(FILE *out), struct error *error)
{
    struct output output;
    if (!output_open(&output, path, NULL, 0, error))
        return false;
    write(output.stream);
    return output_commit(&output, error);
}

int main(int argc, char **argv)
{
    void (*const writers[])(FILE *) = {write_reference, write_man_page, write_completion};
    struct error error;
    bool ok = argc == 1 + COUNT_OF(writers) ||
              fail_usage(&error, "usage: write_manual REFERENCE MAN_PAGE COMPLETION");
    for (size_t i = 0; ok && i < COUNT_OF(writers); i++)
        ok = write_page(argv[1 + i], writers[i], &error);
    if (ok)
        return STATUS_OK;
    fprintf(stderr, "%s\n", error.text);
    return (int)error.status;
}
