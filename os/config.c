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

    /* The chosen policy has the first say on shared keys, and only its keys can be wrong. */
    const struct replace_policy *chosen = replace_policies[config->replace];
    const char *complaint = chosen->resolve ? chosen->resolve(config) : NULL;
    for (uint64_t i = 0; replace_policies[i]; i++)
        if (replace_policies[i]->resolve)
            replace_policies[i]->resolve(config);
    return complaint;
}
