/* The little of RV64IM's encoding that costs and crashes need. */
#ifndef SIM_RV64_INSTRUCTION_H
#define SIM_RV64_INSTRUCTION_H

#include <stdbool.h>
#include <stdint.h>

enum { INSTRUCTION_BYTES = 4 };
enum { OPCODE_LOAD = 0x03, OPCODE_STORE = 0x23, OPCODE_OP = 0x33, OPCODE_OP_32 = 0x3b };
enum { ECALL = 0x00000073, EBREAK = 0x00100073, WFI = 0x10500073, MRET = 0x30200073 };

static inline unsigned opcode_of(uint32_t instruction)
{
    return instruction & 0x7f;
}

static inline bool is_load_or_store(uint32_t instruction)
{
    return opcode_of(instruction) == OPCODE_LOAD || opcode_of(instruction) == OPCODE_STORE;
}

static inline bool is_multiply_or_divide(uint32_t instruction)
{
    return (opcode_of(instruction) == OPCODE_OP || opcode_of(instruction) == OPCODE_OP_32) &&
           instruction >> 25 == 1;
}

static inline bool is_divide(uint32_t instruction)
{
    return is_multiply_or_divide(instruction) && (instruction >> 12 & 7) >= 4;
}

/* A load or store goes to this register plus this offset. */
static inline int base_register(uint32_t instruction)
{
    return (int)(instruction >> 15 & 31);
}

static inline int64_t access_offset(uint32_t instruction)
{
    int64_t upper = (int32_t)instruction >> 20;
    return opcode_of(instruction) == OPCODE_LOAD ? upper : (upper & ~31) | (instruction >> 7 & 31);
}

#endif
