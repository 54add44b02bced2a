/* matrix KIB [rows|columns]: fills and sums a matrix. By columns, each step is a page further. */
#include "workloads/programs/workload.h"

#include <stdbool.h>
#include <string.h>

enum { COLUMNS = 512 };
typedef volatile uint64_t row[COLUMNS]; /* volatile: the compiler must keep the order */

static uint64_t by_rows(row *matrix, size_t rows)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < COLUMNS; j++)
            sum += matrix[i][j] += i ^ j;
    return sum;
}

static uint64_t by_columns(row *matrix, size_t rows)
{
    uint64_t sum = 0;
    for (size_t j = 0; j < COLUMNS; j++)
        for (size_t i = 0; i < rows; i++)
            sum += matrix[i][j] += i ^ j;
    return sum;
}

int main(int argc, char **argv)
{
    size_t rows = data_size(argc, argv) / sizeof(row);
    const char *order = argc > 2 ? argv[2] : "rows";
    bool columns = strcmp(order, "columns") == 0;
    if (!columns && strcmp(order, "rows") != 0) {
        fprintf(stderr, "%s: the second argument is rows or columns\n", argv[0]);
        return 2;
    }
    void *matrix = allocate(rows, sizeof(row));
    return finish(matrix, columns ? by_columns(matrix, rows) : by_rows(matrix, rows));
}
