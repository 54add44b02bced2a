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
    ROW(replace_clock, "clock") \
    ROW(replace_random, "random") \
    ROW(replace_lfu, "lfu") \
    ROW(replace_mfu, "mfu") \
    ROW(replace_enhanced_clock, "enhanced-clock") \
    ROW(replace_third_chance, "third-chance") \
    ROW(replace_nru, "nru") \
    ROW(replace_aging, "aging") \
    ROW(replace_working_set, "working-set") \
    ROW(replace_working_set_timer, "working-set-timer") \
    ROW(replace_stealer, "stealer") \
    ROW(replace_page_buffer, "page-buffer") \
    ROW(replace_active_inactive, "active-inactive") \
    ROW(replace_trim, "trim")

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
