/* A look inside the firmware, whose headers are not for C++. */
#ifndef TESTS_OS_REPLACE_PEEK_H
#define TESTS_OS_REPLACE_PEEK_H

#include "os/os.h"

/* The policy's first word for a resident page of process 0. */
uint64_t peek_word(const struct os_mailbox *mailbox, uint64_t page);

#endif
