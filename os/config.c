#include "os/kernel.h"

const char *os_config_resolve(struct os_config *config)
{
    config_default(&config->swap_size, 1ULL << (26 + config->machine.page_shift));
    config_default(&config->load_margin, larger(1, config->machine.frames / 16));
    bool has_quota = allocation_policies[config->allocation]->quota;
    if (config->scope == OS_SCOPE_AUTO)
        config->scope = has_quota ? OS_SCOPE_LOCAL : OS_SCOPE_GLOBAL;
    if (has_quota && config->scope == OS_SCOPE_GLOBAL)
        return "os.scope: global replacement moves frames from one process to another, so it "
               "cannot keep a fixed allocation; choose local, or os.allocation=variable";
    if (config->pff_lower > config->pff_upper)
        return "os.pff.lower: it must not be more than os.pff.upper";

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
