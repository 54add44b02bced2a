#include "sim/machine/references.h"

struct references references_begin(const struct machine *machine)
{
    struct os_mailbox *mailbox = machine->firmware.mailbox;
    return (struct references){
        .next = mailbox->references + mailbox->reference_count,
        .end = mailbox->references + OS_MAX_REFERENCES,
        .process = (uint16_t)machine->current->number,
    };
}

void references_end(struct machine *machine, const struct references *references)
{
    struct os_mailbox *mailbox = machine->firmware.mailbox;
    struct future *future = machine->current->future;
    struct error error;
    for (struct os_reference *reference = mailbox->references + mailbox->reference_count;
         future && reference < references->next; reference++)
        if (!future_next(future, &reference->next_use, &error))
            machine_fail(machine, &error);
    mailbox->reference_count = (uint64_t)(references->next - mailbox->references);
}
