#include "sim/trace/record.h"

const char *const access_kind_names[ACCESS_KINDS] = {"fetch", "load", "store", "modify"};

const char *const record_kind_names[RECORD_KINDS] = {
    "map", "unmap", "protect", "lock", "unlock", "resident", "fork", "sleep", "exit", "symbol",
};

const char *const record_region_names[RECORD_REGIONS] = {
    "text", "data", "heap", "stack", "file", "library", "anonymous",
};

const char *record_flaw(const struct trace_record *record, uint64_t process)
{
    if (record->length > 0 && record->address + (record->length - 1) < record->address)
        return "the range runs past the end of the address space";
    if (record->protection & ~(unsigned)(PTE_R | PTE_W | PTE_X) ||
        record->flags & ~(unsigned)(TRACE_FROM_FILE | TRACE_SHARED | TRACE_GLOBAL))
        return "a record has unknown flags";
    if (record->kind == TRACE_FORK && record->value <= process)
        return "a child's number must be higher than its parent's";
    if (record->kind == TRACE_FORK && record->value >= RECORD_MAX_PROCESS)
        return "a child's number must be below 1048576";
    return NULL;
}
