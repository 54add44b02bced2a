#include "sim/rv64/unicorn.h"

#include <dlfcn.h>

bool unicorn_load(struct unicorn *unicorn, struct error *error)
{
    /* Never closed: a sweep would otherwise load it again for every run. */
    void *library = dlopen("libunicorn.so.2", RTLD_LAZY);
    bool found = library != NULL;
#define FIND(name) found = found && (unicorn->name = dlsym(library, "uc_" #name)) != NULL;
    UNICORN_FUNCTIONS(FIND)
#undef FIND
    return found || fail(error, "os.cpu: cannot load Unicorn 2 (libunicorn2): %s", dlerror());
}
