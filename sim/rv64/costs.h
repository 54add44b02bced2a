/* The cost model of the RV64 firmware: cycles for each class of instruction. */
#ifndef SIM_RV64_COSTS_H
#define SIM_RV64_COSTS_H

#include <stdint.h>

struct rv64_costs {
    uint64_t simple, memory, multiply, divide;
};

#endif
