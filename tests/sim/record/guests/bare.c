/*
 * A program without a C library, so that one compiler builds it for all four ISAs. It changes its
 * address space at fixed addresses, takes a signal, and exits with status 7.
 */

#if defined(__x86_64__)
enum { MMAP = 9, MPROTECT, MUNMAP, BRK, SIGACTION, MREMAP = 25, MADVISE = 28 };
enum { GETPID = 39, EXIT = 60, KILL = 62, OPENAT = 257, OFFSET_UNIT = 1 };
#elif defined(__i386__)
enum { MMAP = 192, MPROTECT = 125, MUNMAP = 91, BRK = 45, SIGACTION = 174, MREMAP = 163 };
enum { MADVISE = 219, GETPID = 20, EXIT = 1, KILL = 37, OPENAT = 295, OFFSET_UNIT = 4096 };
#else
enum { BRK = 214, MUNMAP, MREMAP, MMAP = 222, MPROTECT = 226, MADVISE = 233, SIGACTION = 134 };
enum { GETPID = 172, EXIT = 93, KILL = 129, OPENAT = 56, OFFSET_UNIT = 1 };
#endif

long call(long number, long a, long b, long c, long d, long e, long f);
void restore(void);

#if defined(__x86_64__)
__asm__("call: mov %rdi, %rax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx; mov %r8, %r10\n"
        "      mov %r9, %r8; mov 8(%rsp), %r9; syscall; ret\n"
        "restore: mov $15, %eax; syscall");
#elif defined(__i386__)
__asm__("call: push %ebx; push %esi; push %edi; push %ebp; mov 20(%esp), %eax; mov 24(%esp), %ebx\n"
        "      mov 28(%esp), %ecx; mov 32(%esp), %edx; mov 36(%esp), %esi; mov 40(%esp), %edi\n"
        "      mov 44(%esp), %ebp; int $0x80; pop %ebp; pop %edi; pop %esi; pop %ebx; ret");
#elif defined(__aarch64__)
__asm__("call: mov x8, x0; mov x0, x1; mov x1, x2; mov x2, x3; mov x3, x4; mov x4, x5\n"
        "      mov x5, x6; svc 0; ret");
#else
__asm__("call: mv a7, a0; mv a0, a1; mv a1, a2; mv a2, a3; mv a3, a4; mv a4, a5; mv a5, a6\n"
        "      ecall; ret");
#endif

enum { PAGE = 4096, READ = 1, WRITE = 2, SHARED = 1, PRIVATE = 2, FIXED = 0x10, ANONYMOUS = 0x20 };
enum { MAY_MOVE_TO = 3, DONT_NEED = 4, SIGNAL = 10, HAS_RESTORER = 0x04000000, HERE = -100 };

static volatile char zeros[3 * PAGE];
int status = 6;

static void touch(long address)
{
    *(volatile int *)address = 1;
}

static void on_signal(void)
{
    status++;
}

static void take_signal(void)
{
    static long action[6];
    action[0] = (long)on_signal;
#ifdef __x86_64__ /* the others return through the trampoline that QEMU provides */
    action[1] = HAS_RESTORER;
    action[2] = (long)restore;
#endif
    call(SIGACTION, SIGNAL, (long)action, 0, 8, 0, 0);
    call(KILL, call(GETPID, 0, 0, 0, 0, 0, 0), SIGNAL, 0, 0, 0, 0);
}

void _start(void)
{
    call(MMAP, 0x20000000, 4 * PAGE, READ | WRITE, PRIVATE | FIXED | ANONYMOUS, -1, 0);
    touch(0x20000000);
    call(MPROTECT, 0x20001000, PAGE, READ, 0, 0, 0);
    call(MUNMAP, 0x20003000, 1, 0, 0, 0, 0);
    call(MUNMAP, 0x20000001, PAGE, 0, 0, 0, 0); /* fails */
    call(MREMAP, 0x20002000, PAGE, 2 * PAGE, MAY_MOVE_TO, 0x21000000, 0);
    touch(0x21001000);
    call(MADVISE, 0x21001000, PAGE, DONT_NEED, 0, 0, 0);

    call(MMAP, (long)0x90000000, PAGE, READ | WRITE, SHARED | FIXED | ANONYMOUS, -1, 0);
    touch((long)0x90000000);
    long file = call(OPENAT, HERE, (long)SOURCE, 0, 0, 0, 0);
    call(MMAP, 0x23000000, PAGE, READ, PRIVATE | FIXED, file, PAGE / OFFSET_UNIT);

    long heap = call(BRK, 0, 0, 0, 0, 0, 0);
    call(BRK, heap + 3 * PAGE, 0, 0, 0, 0, 0);
    touch(heap + 2 * PAGE);
    zeros[2 * PAGE] = 1;
    take_signal();
    call(EXIT, status, 0, 0, 0, 0, 0);
}
