#include "sim/trace/formats/scan.h"

/* 16 bytes from here, at an offset of n, have the last n set. */
static const uint8_t last_bytes[32] = {[16 ... 31] = 0xff};

static const void *span_mask(uint32_t span)
{
    return last_bytes + (span & ((1 << SCAN_DIGIT_BITS) - 1));
}

static const void *span_text(const uint8_t *text, uint32_t span)
{
    return text + (span >> SCAN_DIGIT_BITS) - 16;
}

/* The compiler turns these types into whatever the processor always has. */
typedef uint8_t bytes16 __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint8_t bytes8 __attribute__((vector_size(8)));
typedef uint16_t pairs8 __attribute__((vector_size(16)));
typedef uint64_t words2 __attribute__((vector_size(16)));

static bool is_zero(bytes16 vector)
{
    return (((words2)vector)[0] | ((words2)vector)[1]) == 0;
}

static bool matches_portably(const uint8_t *pattern, size_t size, const uint8_t *text)
{
    for (size_t step = 0; step < size; step += SCAN_STEP) {
        bytes16 differences = {0};
        for (size_t i = 0; i < SCAN_STEP; i += sizeof differences) {
            bytes16 expected = *(const bytes16 *)(pattern + step + i);
            differences |=
                (expected ^ *(const bytes16 *)(text + step + i)) & ~(bytes16)(expected == 0);
        }
        if (!is_zero(differences))
            return false;
    }
    return true;
}

static bool convert_portably(const uint8_t *text, const uint32_t *spans, size_t count,
                             uint64_t forbidden, uint64_t *numbers)
{
    bytes16 strays = {0};
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        bytes16 wanted = *(const bytes16 *)span_mask(spans[i]);
        bytes16 digits = *(const bytes16 *)span_text(text, spans[i]);
        bytes16 is_decimal = (bytes16)(digits - '0' <= 9), is_letter = (bytes16)(digits - 'a' <= 5);
        strays |= wanted & ~(is_decimal | is_letter);
        pairs8 nibbles = (pairs8)(((digits & 15) + (is_letter & 9)) & wanted);
        bytes8 packed = __builtin_convertvector(nibbles << 4 | nibbles >> 8, bytes8);
        bits |= numbers[i] = __builtin_bswap64((uint64_t)packed);
    }
    return is_zero(strays) && !(bits & forbidden);
}

const struct scanner portable_scanner = {matches_portably, convert_portably};

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))

AVX2 static bool matches_with_avx2(const uint8_t *pattern, size_t size, const uint8_t *text)
{
    for (size_t step = 0; step < size; step += SCAN_STEP) {
        __m256i differences = _mm256_setzero_si256();
        for (size_t i = 0; i < SCAN_STEP; i += sizeof differences) {
            __m256i expected = _mm256_loadu_si256((const void *)(pattern + step + i));
            __m256i found = _mm256_loadu_si256((const void *)(text + step + i));
            differences |= _mm256_min_epu8(expected, expected ^ found); /* 0 if either is 0 */
        }
        if (!_mm256_testz_si256(differences, differences))
            return false;
    }
    return true;
}

AVX2 static __m256i is_within(__m256i bytes, char first, char last)
{
    return _mm256_cmpgt_epi8(bytes, _mm256_set1_epi8((char)(first - 1))) &
           _mm256_cmpgt_epi8(_mm256_set1_epi8((char)(last + 1)), bytes);
}

/* Two numbers at a time, one in each half of the vector. */
AVX2 static bool convert_with_avx2(const uint8_t *text, const uint32_t *spans, size_t count,
                                   uint64_t forbidden, uint64_t *numbers)
{
    const __m256i reverse_pairs = _mm256_set1_epi64x(0x00020406080a0c0e);
    __m256i strays = _mm256_setzero_si256();
    __m128i bits = _mm_setzero_si128();
    for (size_t i = 0; i < count; i += 2) {
        uint32_t low = spans[i], high = spans[i + (i + 1 < count)];
        __m256i wanted = _mm256_loadu2_m128i(span_mask(high), span_mask(low));
        __m256i digits = _mm256_loadu2_m128i(span_text(text, high), span_text(text, low));
        __m256i is_letter = is_within(digits, 'a', 'f');
        strays |= wanted & ~(is_within(digits, '0', '9') | is_letter);
        __m256i nibbles =
            _mm256_add_epi8(digits & _mm256_set1_epi8(15), is_letter & _mm256_set1_epi8(9));
        __m256i bytes = _mm256_maddubs_epi16(nibbles & wanted, _mm256_set1_epi16(0x0110));
        __m256i words = _mm256_shuffle_epi8(bytes, reverse_pairs);
        __m128i both = _mm256_castsi256_si128(_mm256_permute4x64_epi64(words, 2 << 2));
        _mm_storeu_si128((void *)(numbers + i), both);
        bits |= both;
    }
    return _mm256_testz_si256(strays, strays) &&
           _mm_testz_si128(bits, _mm_set1_epi64x((long long)forbidden));
}
#endif

const struct scanner *fastest_scanner(void)
{
#ifdef __x86_64__
    static const struct scanner avx2_scanner = {matches_with_avx2, convert_with_avx2};
    if (__builtin_cpu_supports("avx2"))
        return &avx2_scanner;
#endif
    return &portable_scanner;
}
