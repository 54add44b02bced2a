#ifndef SIM_MANUAL_MANUAL_H
#define SIM_MANUAL_MANUAL_H

#include <stdio.h>

void write_reference(FILE *out);
void write_man_page(FILE *out);
void write_completion(FILE *out);

#endif
