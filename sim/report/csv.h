/* CSV as RFC 4180 has it, but for plain newlines. The caller writes the commas and the numbers. */
#ifndef SIM_REPORT_CSV_H
#define SIM_REPORT_CSV_H

#include <stdio.h>

/* One field of text. What a spreadsheet would take for a formula gets an apostrophe in front. */
void csv_text(const char *text, FILE *out);

#endif
