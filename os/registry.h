/*
 * Every policy, one row each: ROW(the object that its file defines, its name in the key, help).
 * The order is that of the key's choices.
 */
#ifndef OS_REGISTRY_H
#define OS_REGISTRY_H

/* clang-format off */
#define FETCH_POLICIES(ROW) \
    ROW(fetch_demand, "demand", "The page alone") \
    ROW(fetch_cluster, "cluster", "The page and its neighbours, in one transfer") \
    ROW(fetch_instruction, "instruction", \
        "Every page that the instruction will touch, found by decoding it") \
    ROW(fetch_readahead, "readahead", \
        "The page and a window after it, which grows while reads are in order")

#define REPLACE_POLICIES(ROW) \
    ROW(replace_two_hand, "two-hand", \
        "Solaris: one hand clears referenced bits, and the other frees idle pages") \
    ROW(replace_fifo, "fifo", "The oldest") \
    ROW(replace_lru, "lru", "The least recently used (ideal)") \
    ROW(replace_opt, "opt", "The one whose next use is farthest off (ideal)") \
    ROW(replace_clock, "clock", "Second chance: the first unreferenced one that the hand meets") \
    ROW(replace_random, "random", "Any, with equal chance") \
    ROW(replace_lfu, "lfu", "The least frequently used (ideal)") \
    ROW(replace_mfu, "mfu", "The most frequently used (ideal)") \
    ROW(replace_enhanced_clock, "enhanced-clock", \
        "A clock that seeks an unreferenced clean page before a dirty one") \
    ROW(replace_third_chance, "third-chance", "A clock that gives a dirty page one more round") \
    ROW(replace_nru, "nru", \
        "Not recently used: one of the lowest class by referenced and dirty bits") \
    ROW(replace_aging, "aging", "The one with the lowest history of referenced bits") \
    ROW(replace_working_set, "working-set", \
        "Those that are not among their process's last references (ideal)") \
    ROW(replace_working_set_timer, "working-set-timer", \
        "Those that no recent tick found referenced") \
    ROW(replace_stealer, "stealer", "UNIX System V: those that stay unreferenced for some rounds") \
    ROW(replace_page_buffer, "page-buffer", \
        "VMS: each process's oldest, onto a list from which a fault gets it back") \
    ROW(replace_active_inactive, "active-inactive", \
        "Linux: the oldest unreferenced one of the inactive list") \
    ROW(replace_trim, "trim", "Windows: working sets are trimmed towards their minimum")

#define ALLOCATION_POLICIES(ROW) \
    ROW(allocate_variable, "variable", "Whatever replacement leaves it") \
    ROW(allocate_equal, "equal", "An equal share of memory") \
    ROW(allocate_proportional, "proportional", "A share in proportion to its size") \
    ROW(allocate_pff, "pff", "More while it faults often, and fewer while it faults seldom")

#define LOAD_POLICIES(ROW) \
    ROW(load_none, "none", "Never") \
    ROW(load_working_sets, "working-set", "While the working sets add up to more than memory") \
    ROW(load_swapper, "swapper", \
        "When no frame is free, or all other processes wait for evicted pages")
/* clang-format on */

/* The names as "a|b|c". */
#define REGISTRY_NAME(object, name, help) "|" name
#define REGISTRY_CHOICES(POLICIES) (&(POLICIES(REGISTRY_NAME))[1])

#endif
