/* The firmware's only way to the hardware. */
#ifndef OS_HAL_H
#define OS_HAL_H

#include "hw/registers.h"

enum os_work {
#define WORK(NAME, name, cycles, help) WORK_##NAME,
#include "os/work.def"
#undef WORK
    WORK_KINDS
};

/* What a host gives the firmware that it runs as its own code. */
struct hal {
    uint64_t (*read)(void *host, unsigned number);
    void (*write)(void *host, unsigned number, uint64_t value);
    uint64_t (*load)(void *host, uint64_t physical, unsigned bytes);
    void (*store)(void *host, uint64_t physical, unsigned bytes, uint64_t value);
    void (*work)(void *host, enum os_work work, uint64_t count);
    void *host;
};

#ifdef OS_RV64
#include "os/rv64/hal.h"
#else

static inline uint64_t hal_read(const struct hal *hal, enum hw_register number)
{
    return hal->read(hal->host, number);
}

static inline void hal_write(const struct hal *hal, enum hw_register number, uint64_t value)
{
    hal->write(hal->host, number, value);
}

/* Physical memory keeps what is stored, even when a frame is zeroed: free only empty tables. */
static inline uint64_t hal_load(const struct hal *hal, uint64_t physical, unsigned bytes)
{
    return hal->load(hal->host, physical, bytes);
}

static inline void hal_store(const struct hal *hal, uint64_t physical, unsigned bytes,
                             uint64_t value)
{
    hal->store(hal->host, physical, bytes, value);
}

/* Pays for `count` steps from the cost table. */
static inline void hal_work(const struct hal *hal, enum os_work work, uint64_t count)
{
    hal->work(hal->host, work, count);
}

#endif
#endif
