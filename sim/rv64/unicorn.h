/* Unicorn, loaded at first use: linking it would add 10 ms to the start of every run. */
#ifndef SIM_RV64_UNICORN_H
#define SIM_RV64_UNICORN_H

#include "sim/base/error.h"

#include <unicorn/unicorn.h>

/* clang-format off */
#define UNICORN_FUNCTIONS(EACH) \
    EACH(open) EACH(close) EACH(strerror) EACH(mem_map_ptr) EACH(mem_protect) EACH(mmio_map) \
    EACH(hook_add) EACH(reg_read) EACH(reg_write) EACH(emu_start) EACH(emu_stop)
/* clang-format on */

struct unicorn {
#define POINTER(name) __typeof__(&uc_##name) name;
    UNICORN_FUNCTIONS(POINTER)
#undef POINTER
};

bool unicorn_load(struct unicorn *unicorn, struct error *error);

#endif
