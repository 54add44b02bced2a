/* Files that the build compiles into the program; see cmake/Embed.cmake. */
#ifndef SIM_BASE_EMBEDDED_H
#define SIM_BASE_EMBEDDED_H

/* A list of them ends with a NULL name. A zero byte follows each file, at `end`. */
struct embedded_file {
    const char *name;
    const char *data;
    const char *end;
};

#define EMBED(label, path)                                                                         \
    __asm__(".pushsection .rodata\n.balign 16\n" #label ": .incbin \"" path "\"\n" #label          \
            "_end: .byte 0\n.popsection");                                                         \
    extern const char label[] __attribute__((visibility("hidden"))),                               \
        label##_end[] __attribute__((visibility("hidden")))

#endif
