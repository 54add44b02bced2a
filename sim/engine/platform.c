#include "sim/engine/platform.h"

#include "sim/base/embedded.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

extern const struct embedded_file platform_object[];

/* A shared object belongs to the whole process, and so does the outcome of loading it. */
static pthread_once_t load_once = PTHREAD_ONCE_INIT;
static const struct platform_exports *exports;
static struct error load_error;

static void load(void)
{
    /* The file stays open, so that debuggers and profilers find its symbols. */
    int file = memfd_create(platform_object->name, MFD_CLOEXEC);
    ssize_t size = platform_object->end - platform_object->data;
    errno = file < 0 ? errno : EFBIG; /* a short write sets none */
    if (file < 0 || write(file, platform_object->data, (size_t)size) != size) {
        fail(&load_error, "--engine: cannot unpack the SystemC platform: %s", strerror(errno));
        return;
    }
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getpid(), file);
    void *object = dlopen(path, RTLD_LAZY);
    exports = object ? dlsym(object, "mmusim_platform") : NULL;
    if (!exports)
        fail(&load_error, "--engine: cannot load the SystemC platform: %s", dlerror());
}

static bool loaded(struct error *error)
{
    pthread_once(&load_once, load);
    if (!exports)
        *error = load_error;
    return exports != NULL;
}

struct engine *systemc_engine_open(const struct hardware_config *config, struct error *error)
{
    return loaded(error) ? exports->open_systemc(config, error) : NULL;
}

bool rtl_is_built(void)
{
    return RTL_IS_BUILT;
}

struct engine *rtl_engine_open_with_waves(const struct hardware_config *config,
                                          const struct waves *waves, struct error *error)
{
    if (rtl_is_built())
        return loaded(error) ? exports->open_rtl(config, waves, error) : NULL;
    fail_usage(error, "--engine rtl: this mmusim was built without the RTL; install Verilator 5 "
                      "and configure with -DMMUSIM_RTL=ON");
    return NULL;
}

struct engine *rtl_engine_open(const struct hardware_config *config, struct error *error)
{
    return rtl_engine_open_with_waves(config, NULL, error);
}

bool waves_read_back(const struct waves *waves, FILE *vcd)
{
    return exports->read_back_fst(waves->path, vcd);
}
