/* The four functions that a C compiler may call even in freestanding code. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t __attribute__((may_alias)) word;

static bool in_words(const void *to, const void *from, size_t bytes)
{
    return ((uintptr_t)to | (uintptr_t)from | bytes) % sizeof(word) == 0;
}

void *memcpy(void *to, const void *from, size_t bytes)
{
    if (in_words(to, from, bytes))
        for (size_t i = 0; i < bytes / sizeof(word); i++)
            ((word *)to)[i] = ((const word *)from)[i];
    else
        for (size_t i = 0; i < bytes; i++)
            ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

void *memmove(void *to, const void *from, size_t bytes)
{
    if ((uintptr_t)to <= (uintptr_t)from)
        return memcpy(to, from, bytes); /* which copies upwards */
    if (in_words(to, from, bytes))
        for (size_t i = bytes / sizeof(word); i-- > 0;)
            ((word *)to)[i] = ((const word *)from)[i];
    else
        for (size_t i = bytes; i-- > 0;)
            ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

void *memset(void *to, int value, size_t bytes)
{
    if (value == 0 && in_words(to, NULL, bytes))
#pragma GCC unroll 8
        for (size_t i = 0; i < bytes / sizeof(word); i++)
            ((word *)to)[i] = 0;
    else
        for (size_t i = 0; i < bytes; i++)
            ((char *)to)[i] = (char)value;
    return to;
}

int memcmp(const void *left, const void *right, size_t bytes)
{
    const unsigned char *a = left, *b = right;
    for (size_t i = 0; i < bytes; i++)
        if (a[i] != b[i])
            return a[i] - b[i];
    return 0;
}
