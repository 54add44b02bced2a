/* Clustering: the pages around a fault come in with it. An even cluster leans forward. */
#include "os/kernel.h"

static struct window window(struct kernel *kernel, struct region *region, uint64_t page,
                            unsigned access)
{
    (void)region;
    (void)page;
    const struct os_config *config = &kernel->config;
    uint64_t pages = access == ACCESS_FETCH ? config->cluster_code : config->cluster_data;
    return (struct window){(pages - 1) / 2, pages / 2};
}

const struct fetch_policy fetch_cluster = {.window = window};
