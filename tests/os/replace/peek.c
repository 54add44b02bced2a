#include "tests/os/replace/peek.h"

#include "os/kernel.h"

uint64_t peek_word(const struct os_mailbox *mailbox, uint64_t page)
{
    const struct kernel *kernel = (const struct kernel *)(uintptr_t)mailbox->arena_address;
    return mapping_find(kernel, &kernel->processes[0], page)->page->frame->word[0];
}
