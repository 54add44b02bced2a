/* Turns lackey's text into ChampSim records, for traces.sh. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct record {
    uint64_t ip, branch_and_registers, stores[2], loads[4];
};

int main(void)
{
    struct record record = {0};
    size_t stores = 0, loads = 0;
    char line[256];
    while (fgets(line, sizeof line, stdin)) {
        uint64_t address = strtoull(line + 2, NULL, 16);
        if (line[0] == 'I') {
            if (record.ip)
                fwrite(&record, sizeof record, 1, stdout);
            record = (struct record){.ip = address};
            stores = loads = 0;
        } else if (line[0] == ' ') {
            if (line[1] != 'L' && stores < 2)
                record.stores[stores++] = address;
            if (line[1] != 'S' && loads < 4)
                record.loads[loads++] = address;
        }
    }
    return 0;
}
