#include "sim/record/syscalls.h"

#include "sim/base/alloc.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/stat.h>

/* Flags have the same values on all four ISAs, so the host's headers serve. */

enum { LAST_ERRNO = 4095 };

static unsigned protection_of(uint64_t prot)
{
    return (prot & (PROT_READ | PROT_WRITE) ? PTE_R : 0U) | (prot & PROT_WRITE ? PTE_W : 0) |
           (prot & PROT_EXEC ? PTE_X : 0);
}

/* Whether the file is a library. Its functions become known when its code is mapped. */
static bool load_library(struct space *space, const char *link, const struct trace_record *record)
{
    struct executable file;
    if (!executable_read(&file, link))
        return false;
    const struct segment *code = executable_code(&file);
    if (code && record->protection & PTE_X && page_down(code->offset) == record->value)
        symbols_add(&space->symbols, &file, record->address - page_down(code->address));
    executable_release(&file);
    return true;
}

static void map_file(struct space *space, pid_t process, int file, struct trace_record record)
{
    char path[PATH_MAX] = "", *link = must_format("/proc/%d/fd/%d", process, file);
    struct stat status;
    bool regular = stat(link, &status) == 0 && S_ISREG(status.st_mode);
    if (regular && readlink(link, path, sizeof path - 1) > 0)
        record.name = path;
    if (regular && strncmp(path, "/memfd:", 7) != 0 && strncmp(path, "/dev/shm/", 9) != 0) {
        record.flags |= TRACE_FROM_FILE;
        record.region = load_library(space, link, &record) ? TRACE_LIBRARY : TRACE_FILE;
    }
    space_map(space, record);
    free(link);
}

static void on_mmap(struct space *space, pid_t process, const struct syscall *call)
{
    uint64_t flags = call->arguments[3];
    struct trace_record record = {
        .region = flags & (MAP_STACK | MAP_GROWSDOWN) ? TRACE_STACK : TRACE_ANONYMOUS,
        .protection = protection_of(call->arguments[2]),
        .flags = flags & MAP_SHARED ? TRACE_SHARED : 0,
        .address = call->result,
        .length = page_up(call->arguments[1]),
        .value = flags & MAP_ANONYMOUS ? 0 : call->arguments[5],
    };
    if (flags & MAP_ANONYMOUS)
        space_map(space, record);
    else
        map_file(space, process, (int)call->arguments[4], record);
}

static void on_mmap2(struct space *space, pid_t process, const struct syscall *call)
{
    struct syscall in_bytes = *call;
    in_bytes.arguments[5] *= SPACE_PAGE;
    on_mmap(space, process, &in_bytes);
}

static void on_munmap(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    space_unmap(space, call->arguments[0], page_up(call->arguments[1]));
}

static void on_mprotect(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    space_protect(space, call->arguments[0], page_up(call->arguments[1]),
                  protection_of(call->arguments[2]));
}

static void on_mremap(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    uint64_t address = call->arguments[0], old_length = page_up(call->arguments[1]);
    uint64_t length = page_up(call->arguments[2]);
    uint64_t kept = call->result != address ? 0 : length < old_length ? length : old_length;
    struct trace_record record = space_region(space, address);
    space_unmap(space, address + kept, old_length - kept);
    if (record.length == 0)
        return;
    record.address = call->result + kept;
    record.length = length - kept;
    record.value += record.flags ? kept : 0;
    space_map(space, record);
}

/* MADV_DONTNEED forgets private pages, as mapping them afresh does. */
static void on_madvise(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    uint64_t address = call->arguments[0], end = address + page_up(call->arguments[1]);
    while (call->arguments[2] == MADV_DONTNEED && address < end) {
        struct trace_record record = space_region(space, address);
        if (record.length == 0)
            return;
        record.length = record.length < end - address ? record.length : end - address;
        if (!(record.flags & TRACE_SHARED))
            space_map(space, record);
        address += record.length;
    }
}

/* The first call, which only asks, tells where the heap starts. */
static void on_brk(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    uint64_t end = page_up(call->result), old_end = space->heap_end ? space->heap_end : end;
    if (end < old_end)
        space_unmap(space, end, old_end - end);
    else
        space_map(space, (struct trace_record){.region = TRACE_HEAP,
                                               .protection = PTE_R | PTE_W,
                                               .address = old_end,
                                               .length = end - old_end});
    space->heap_end = end;
}

static void on_shmat(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    struct shmid_ds status;
    if (shmctl((int)call->arguments[0], IPC_STAT, &status) != 0)
        return;
    char *name = must_format("[shm %d]", (int)call->arguments[0]);
    space_map(space, (struct trace_record){
                         .region = TRACE_ANONYMOUS,
                         .protection = call->arguments[2] & SHM_RDONLY ? PTE_R : PTE_R | PTE_W,
                         .flags = TRACE_SHARED,
                         .address = call->result,
                         .length = page_up(status.shm_segsz),
                         .name = name});
    free(name);
}

static void on_shmdt(struct space *space, pid_t process, const struct syscall *call)
{
    (void)process;
    space_unmap(space, call->arguments[0], space_region(space, call->arguments[0]).length);
}

/* A number of 0: the ISA lacks the call. No handler: the call replaces the program. */
static const struct known_call {
    unsigned x86_64, x86_32, generic; /* AArch64 and RISC-V share Linux's generic numbers */
    void (*apply)(struct space *space, pid_t process, const struct syscall *call);
} known_calls[] = {
    {9, 0, 222, on_mmap},        {0, 192, 0, on_mmap2},     {11, 91, 215, on_munmap},
    {10, 125, 226, on_mprotect}, {25, 163, 216, on_mremap}, {28, 219, 233, on_madvise},
    {12, 45, 214, on_brk},       {30, 397, 196, on_shmat},  {67, 398, 197, on_shmdt},
    {59, 11, 221, NULL},   /* execve */
    {322, 358, 281, NULL}, /* execveat */
};

static unsigned number_on(enum trace_isa isa, const struct known_call *call)
{
    return isa == ISA_X86_64 ? call->x86_64 : isa == ISA_I386 ? call->x86_32 : call->generic;
}

static const struct known_call *find_call(enum trace_isa isa, uint64_t number)
{
    for (size_t i = 0; number != 0 && i < COUNT_OF(known_calls); i++)
        if (number_on(isa, &known_calls[i]) == number)
            return &known_calls[i];
    return NULL;
}

void syscalls_watch(enum trace_isa isa, bool watched[CHANNEL_SYSCALLS])
{
    for (unsigned number = 0; number < CHANNEL_SYSCALLS; number++)
        watched[number] = find_call(isa, number) != NULL;
}

void syscall_apply(struct space *space, enum trace_isa isa, pid_t process, struct syscall call)
{
    const struct known_call *known = find_call(isa, call.number);
    uint64_t mask = isa == ISA_I386 ? UINT32_MAX : UINT64_MAX; /* QEMU extends the sign */
    call.result &= mask;
    for (size_t i = 0; i < COUNT_OF(call.arguments); i++)
        call.arguments[i] &= mask;
    if (known && known->apply && call.result <= mask - LAST_ERRNO)
        known->apply(space, process, &call);
}

bool syscall_is_exec(enum trace_isa isa, uint64_t number)
{
    const struct known_call *known = find_call(isa, number);
    return known && !known->apply;
}
