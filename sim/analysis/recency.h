/*
 * Pages in the order of their last use. Each reference tells the least memory in which LRU, and
 * OPT, would have held its page. A reference takes O(log pages), and memory follows the pages.
 */
#ifndef SIM_ANALYSIS_RECENCY_H
#define SIM_ANALYSIS_RECENCY_H

#include <stdbool.h>
#include <stdint.h>

/* All three are 0 for a page's first reference. */
struct reuse {
    uint64_t lru_size;
    uint64_t opt_size; /* rounded up by recency_opt_size */
    uint64_t gap;      /* references since the last to this page */
};

struct recency;

/* Without `with_opt` it is quicker, and opt_size means nothing. */
struct recency *recency_new(bool with_opt);
void recency_free(struct recency *recency);

struct reuse recency_touch(struct recency *recency, uint64_t page);

/* Tells, for each page, how many references there have been from its last one on. */
void recency_ages(const struct recency *recency, void (*take)(void *context, uint64_t age),
                  void *context);

/* The least size, from `size` on, that OPT tells apart: each to 1024, then 32 in each octave. */
uint64_t recency_opt_size(uint64_t size);

#endif
