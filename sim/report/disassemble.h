/* Machine code as text. */
#ifndef SIM_REPORT_DISASSEMBLE_H
#define SIM_REPORT_DISASSEMBLE_H

#include "sim/trace/trace.h"

/*
 * Writes the instruction at the start of `code`, in AT&T syntax on x86: "call *0x80494e8".
 * Where Capstone is missing, or does not know the ISA or the instruction, writes its bytes instead.
 * False if there are none.
 */
bool disassemble(enum trace_isa isa, uint64_t pc, const uint8_t *code, size_t size, char *text,
                 size_t room);

#endif
