/* First in, first out. */
#include "os/kernel.h"

const struct replace_policy replace_fifo = {.victim = domain_oldest};
