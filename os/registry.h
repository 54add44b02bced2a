/*
 * Every policy, one row each: ROW(the object that its file defines, its name in the key).
 * The order is that of the key's choices.
 */
#ifndef OS_REGISTRY_H
#define OS_REGISTRY_H

/* clang-format off */
#define FETCH_POLICIES(ROW) \
    ROW(fetch_demand, "demand") \
    ROW(fetch_cluster, "cluster") \
    ROW(fetch_instruction, "instruction") \
    ROW(fetch_readahead, "readahead")

#define REPLACE_POLICIES(ROW) \
    ROW(replace_two_hand, "two-hand") \
    ROW(replace_fifo, "fifo") \
    ROW(replace_lru, "lru") \
    ROW(replace_opt, "opt") \
    ROW(replace_clock, "clock")

#define ALLOCATION_POLICIES(ROW) \
    ROW(allocate_variable, "variable") \
    ROW(allocate_equal, "equal") \
    ROW(allocate_proportional, "proportional") \
    ROW(allocate_pff, "pff")

#define LOAD_POLICIES(ROW) \
    ROW(load_none, "none") \
    ROW(load_working_sets, "working-set") \
    ROW(load_swapper, "swapper")
/* clang-format on */

/* The names as "a|b|c". */
#define REGISTRY_NAME(object, name) "|" name
#define REGISTRY_CHOICES(POLICIES) (&(POLICIES(REGISTRY_NAME))[1])

#endif
