#include "sim/calibrate/fit.h"

/* Coordinate descent crawls where two kinds mostly come together, but a sweep is very cheap. */
enum { SWEEPS = 10000 };

void fit_add(struct fit *fit, const uint64_t steps[WORK_KINDS], uint64_t cycles, double weight)
{
    for (unsigned i = 0; i < WORK_KINDS; i++) {
        double weighted = weight * (double)steps[i];
        fit->moments[i] += weighted * (double)cycles;
        for (unsigned j = 0; j < WORK_KINDS; j++)
            fit->products[i][j] += weighted * (double)steps[j];
    }
}

void fit_merge(struct fit *fit, const struct fit *part, double weight)
{
    for (unsigned i = 0; i < WORK_KINDS; i++) {
        fit->moments[i] += weight * part->moments[i];
        for (unsigned j = 0; j < WORK_KINDS; j++)
            fit->products[i][j] += weight * part->products[i][j];
    }
}

/* What a step of this kind costs if the cycles of each trap are shared evenly among its steps. */
static double even_share(const struct fit *fit, unsigned kind)
{
    double steps = 0;
    for (unsigned other = 0; other < WORK_KINDS; other++)
        steps += fit->products[kind][other];
    return fit->moments[kind] / steps;
}

/* The best cost of one kind, with the others as they are. */
static double best_cost(const struct fit *fit, const double *costs, unsigned kind, double pull)
{
    double rest = fit->moments[kind];
    for (unsigned other = 0; other < WORK_KINDS; other++)
        if (other != kind)
            rest -= fit->products[kind][other] * costs[other];
    double cost = (rest / fit->products[kind][kind] + pull * even_share(fit, kind)) / (1 + pull);
    return cost > 0 ? cost : 0;
}

void fit_solve(const struct fit *fit, double pull, uint64_t costs[WORK_KINDS])
{
    double exact[WORK_KINDS] = {0};
    for (unsigned sweep = 0; sweep < SWEEPS; sweep++)
        for (unsigned kind = 0; kind < WORK_KINDS; kind++)
            if (fit_has_seen(fit, kind))
                exact[kind] = best_cost(fit, exact, kind, pull);
    for (unsigned kind = 0; kind < WORK_KINDS; kind++)
        if (fit_has_seen(fit, kind))
            costs[kind] = (uint64_t)(exact[kind] + 0.5);
}
