/*
 * call-ptr [protect]: one `call *ptr` whose instruction, pointer, return-address slot and target
 * each cross a page boundary. With `protect` it first takes those pages away, and prints the faults
 * that the processor then raises. x86-64 only; the linker is told where each section goes.
 */
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

__asm__(".pushsection .caller, \"ax\"\n"
        ".org 0xff0\n"
        ".type caller, @function\n"
        "caller:\n"
        "    mov %rsp, %rsi\n"
        "    lea slot + 8(%rip), %rsp\n"
        ".org 0xffe, 0x90\n"
        "    call *pointer(%rip)\n"
        "    mov %rsi, %rsp\n"
        "    ret\n"
        ".size caller, . - caller\n"

        ".section .pointer, \"a\"\n"
        ".org 0xfff\n"
        "pointer: .quad callee\n"

        ".section .callee, \"ax\"\n"
        ".org 0xfff\n"
        ".type callee, @function\n"
        "callee:\n"
        "    lea 1(%rdi), %rax\n"
        "    ret\n"
        ".size callee, . - callee\n"

        ".section .slot, \"aw\"\n"
        ".org 0xffa\n"
        "slot: .quad 0\n"
        ".popsection");

long caller(long number); /* returns number + 1 */
extern char pointer[], callee[], slot[];

enum { PAGE = 4096, MAX_FAULTS = 16, ERROR_WRITE = 1 << 1, ERROR_FETCH = 1 << 4 };

/* A signal handler has nowhere else to write. */
static volatile struct {
    int count;
    uintptr_t address[MAX_FAULTS];
    greg_t error[MAX_FAULTS];
} faults;

static void protect(uintptr_t address, size_t pages, int protection)
{
    if (mprotect((void *)(address / PAGE * PAGE), pages * PAGE, protection) != 0)
        abort();
}

static void on_fault(int number, siginfo_t *info, void *context)
{
    (void)number;
    if (faults.count == MAX_FAULTS)
        abort();
    faults.address[faults.count] = (uintptr_t)info->si_addr;
    faults.error[faults.count++] = ((ucontext_t *)context)->uc_mcontext.gregs[REG_ERR];
    protect((uintptr_t)info->si_addr, 1, PROT_READ | PROT_WRITE | PROT_EXEC);
}

/* Leaves only the page of the call's opcode. The handler needs a stack of its own. */
static void take_pages_away(void)
{
    static char stack[1 << 16];
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, NULL);
    protect((uintptr_t)caller + PAGE, 1, PROT_NONE);
    protect((uintptr_t)pointer, 2, PROT_NONE);
    protect((uintptr_t)callee, 2, PROT_NONE);
    protect((uintptr_t)slot, 2, PROT_NONE);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "protect") != 0) {
        fprintf(stderr, "usage: %s [protect]\n", argv[0]);
        return 2;
    }
    if (argc > 1)
        take_pages_away();
    long answer = caller(41);
    for (int i = 0; i < faults.count; i++) {
        greg_t error = faults.error[i];
        const char *access = error & ERROR_FETCH ? "fetch" : error & ERROR_WRITE ? "store" : "load";
        printf("%#lx %s\n", faults.address[i], access);
    }
    return answer != 42;
}
