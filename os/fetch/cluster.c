/* Clustering: the pages around a fault come in with it. */
#include "os/kernel.h"

static struct window window(struct kernel *kernel, struct region *region,
                            const struct mapping *mapping, unsigned access)
{
    (void)region;
    (void)mapping;
    const struct os_config *config = &kernel->config;
    return window_around(access == ACCESS_FETCH ? config->cluster_code : config->cluster_data);
}

const struct fetch_policy fetch_cluster = {.window = window};
