/* Belady's anomaly: FIFO faults more often with four frames than with three. */
#include <inttypes.h>
#include <mmusim.h>
#include <stdio.h>

static int report(struct mmusim *sim, const char *frames)
{
    uint64_t faults;
    double eat;
    if (mmusim_set(sim, "mem.frames", frames) || mmusim_run(sim) ||
        mmusim_count(sim, "faults.total", &faults) || mmusim_real(sim, "eat_ns", &eat))
        return 1;
    printf("%s frames: %" PRIu64 " faults, eat %.0f ns\n", frames, faults, eat);
    return 0;
}

int main(void)
{
    const uint64_t pages[] = {3, 2, 1, 0, 3, 2, 4, 3, 2, 1, 0, 4};
    struct mmusim *sim = mmusim_new();
    int failed = mmusim_preset(sim, "textbook") || mmusim_set(sim, "os.replace", "fifo");
    for (size_t i = 0; !failed && i < sizeof pages / sizeof *pages; i++)
        failed = mmusim_access(sim, MMUSIM_LOAD, pages[i] * 4096, 8);
    failed = failed || report(sim, "3") || report(sim, "4");
    if (failed)
        fprintf(stderr, "%s\n", mmusim_error(sim));
    mmusim_free(sim);
    return failed;
}
