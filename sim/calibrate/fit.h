/* Weighted least squares with no negative cost. All zeros is a fit of nothing. */
#ifndef SIM_CALIBRATE_FIT_H
#define SIM_CALIBRATE_FIT_H

#include "os/hal.h"

/* The normal equations. */
struct fit {
    double products[WORK_KINDS][WORK_KINDS];
    double moments[WORK_KINDS];
};

/* That many steps of each kind took `cycles`. */
void fit_add(struct fit *fit, const uint64_t steps[WORK_KINDS], uint64_t cycles, double weight);
void fit_merge(struct fit *fit, const struct fit *part, double weight);

static inline bool fit_has_seen(const struct fit *fit, unsigned kind)
{
    return fit->products[kind][kind] > 0;
}

/*
 * Leaves the cost of a kind that it has never seen. Where kinds nearly always come together, one
 * could take the cycles of all: `pull` is the weight of a ridge that favours even shares.
 */
void fit_solve(const struct fit *fit, double pull, uint64_t costs[WORK_KINDS]);

#endif
