#include "sim/trace/native/mmt.h"

#ifdef HAVE_ISAL
#include <isa-l/crc.h>
#else
#include <zlib.h>
#endif

uint32_t mmt_checksum(const void *bytes, size_t size)
{
#ifdef HAVE_ISAL
    return crc32_gzip_refl(0, bytes, size);
#else
    return (uint32_t)crc32_z(0, bytes, size);
#endif
}
