/*
 * Prefetch by partial emulation. At an instruction's first fault the handler decodes it and brings
 * in every page that it will touch. The target of a jump comes last: an indirect one can be
 * followed only once its pointer is readable.
 */
#include "os/kernel.h"

static void hint(struct kernel *kernel, struct process *process, const struct os_operand *operand,
                 unsigned access)
{
    kernel_work(kernel, WORK_DECODE, 1);
    want_add(kernel, process, page_of(kernel, operand->address),
             page_of(kernel, operand->address + operand->size - 1), access, WANT_HINT);
}

static void plan(struct kernel *kernel, struct process *process, const struct os_trap *trap)
{
    for (uint32_t i = trap->faulting; i < trap->operand_count; i++)
        hint(kernel, process, &trap->operands[i], trap->operands[i].access);
    if (trap->jump.size)
        hint(kernel, process, &trap->jump, ACCESS_FETCH);
}

const struct fetch_policy fetch_instruction = {.plan = plan};
