#include "sim/rv64/meter.h"

#include "sim/base/alloc.h"

#include <endian.h>
#include <stdlib.h>

enum { OPCODE_LOAD = 0x03, OPCODE_STORE = 0x23, OPCODE_OP = 0x33, OPCODE_OP_32 = 0x3b };
enum { FUNCT7_MULDIV = 1, FUNCT3_FIRST_DIVIDE = 4, MRET = 0x30200073 };

static uint64_t instruction_cycles(uint32_t instruction, const struct rv64_costs *costs)
{
    unsigned opcode = instruction & 0x7f, funct3 = instruction >> 12 & 7,
             funct7 = instruction >> 25;
    if (opcode == OPCODE_LOAD || opcode == OPCODE_STORE)
        return costs->memory;
    if ((opcode == OPCODE_OP || opcode == OPCODE_OP_32) && funct7 == FUNCT7_MULDIV)
        return funct3 < FUNCT3_FIRST_DIVIDE ? costs->multiply : costs->divide;
    return costs->simple;
}

static void mark_function(struct meter *meter, const struct image_function *symbol,
                          struct function_cost *function)
{
    function->name = symbol->name;
    if (!meter_covers(meter, symbol->address, symbol->bytes))
        return;
    uint64_t first = (symbol->address - meter->code_address) / INSTRUCTION_BYTES;
    for (uint64_t i = 0; i < symbol->bytes / INSTRUCTION_BYTES; i++)
        meter->marks[first + i].function = function;
}

void meter_init(struct meter *meter, const struct image *image, const struct rv64_costs *costs)
{
    const struct segment *code = image->code;
    size_t count = code->bytes / INSTRUCTION_BYTES, functions = image->function_count + 1;
    *meter = (struct meter){
        .code_address = code->address,
        .code_bytes = code->bytes,
        .marks = must_alloc(count + 1, sizeof *meter->marks),
        .functions = must_alloc(functions, sizeof *meter->functions),
        .function_count = functions,
        .unpaid = must_alloc(functions + 1, sizeof *meter->unpaid),
    };
    struct function_cost *nameless = &meter->functions[functions - 1];
    nameless->name = "code without a name";
    const uint32_t *instructions = (const uint32_t *)code->contents;
    for (size_t i = 0; i < count; i++) {
        meter->marks[i].function = nameless;
        meter->marks[i].is_mret = le32toh(instructions[i]) == MRET;
        meter->marks[i + 1].cycles_before =
            meter->marks[i].cycles_before + instruction_cycles(le32toh(instructions[i]), costs);
    }
    for (size_t i = 0; i < image->function_count; i++)
        mark_function(meter, &image->functions[i], &meter->functions[i]);
}

void meter_release(struct meter *meter)
{
    free(meter->marks);
    free(meter->functions);
    free(meter->unpaid);
}

uint64_t meter_unpaid_cycles(const struct meter *meter)
{
    uint64_t cycles = 0;
    for (size_t i = 0; i < meter->unpaid_count; i++)
        cycles += meter->unpaid[i]->cycles;
    return cycles;
}

void meter_pay(struct meter *meter, const struct rv64_setup *setup)
{
    for (size_t i = 0; i < meter->unpaid_count; i++) {
        struct function_cost *function = meter->unpaid[i];
        setup->executed(setup->hal.host, (size_t)(function - meter->functions), function);
        function->instructions = function->cycles = 0;
    }
    meter->unpaid_count = 0;
}

const char *meter_function_at(const struct meter *meter, uint64_t address)
{
    if (!meter_covers(meter, address, 1))
        return "no code";
    return meter->marks[(address - meter->code_address) / INSTRUCTION_BYTES].function->name;
}
