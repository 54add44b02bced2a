#include "os/kernel.h"

const char *os_config_resolve(struct os_config *config)
{
    config_default(&config->swap_size, 1ULL << (26 + config->machine.page_shift));
    if (config->scope == OS_SCOPE_AUTO)
        config->scope = OS_SCOPE_GLOBAL;
    /* Every policy's keys are resolved, but only the chosen one's can be wrong. */
    const char *complaint = NULL;
    for (uint64_t i = 0; replace_policies[i]; i++) {
        const char *own =
            replace_policies[i]->resolve ? replace_policies[i]->resolve(config) : NULL;
        if (i == config->replace)
            complaint = own;
    }
    return complaint;
}
