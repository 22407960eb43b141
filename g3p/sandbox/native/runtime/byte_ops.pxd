# Scanning and hashing text several bytes at a time, which avoids mispredicted branches.

from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef enum:
    VECTOR_BYTES = 16
    WORD_BYTES = 8

cdef extern from * nogil:
    """
    #include <stdint.h>
    #if defined(__SSE2__) && !defined(G3P_SANITIZE)  /* So fuzzing tests the portable form. */
    #include <emmintrin.h>
    static inline uint64_t g3p_between(const uint8_t *at, uint8_t low, uint8_t high) {
        __m128i above = _mm_sub_epi8(_mm_loadu_si128((const __m128i *)at), _mm_set1_epi8(low));
        __m128i capped = _mm_min_epu8(above, _mm_set1_epi8(high - low));
        return _mm_movemask_epi8(_mm_cmpeq_epi8(above, capped));
    }
    #else
    static inline uint64_t g3p_between(const uint8_t *at, uint8_t low, uint8_t high) {
        uint64_t found = 0;
        for (int place = 0; place < 16; place++)
            found |= (uint64_t)((uint8_t)(at[place] - low) <= (uint8_t)(high - low)) << place;
        return found;
    }
    #endif
    #ifdef __GNUC__
    #define g3p_lowest_bit __builtin_ctzll
    #else
    static inline int g3p_lowest_bit(uint64_t bits) {
        return bits & 1 ? 0 : 1 + g3p_lowest_bit(bits >> 1);
    }
    #endif
    """
    # Return a bit for each of the next VECTOR_BYTES bytes that is in low..high, which may wrap.
    uint64_t bytes_between "g3p_between"(const uint8_t* at, uint8_t low, uint8_t high)
    int lowest_bit "g3p_lowest_bit"(uint64_t bits)  # `bits` is not 0.


cdef inline int count_bits(uint64_t bits) noexcept nogil:
    cdef int count = 0
    while bits:
        count, bits = count + 1, bits & (bits - 1)
    return count


cdef inline uint64_t word_at(const uint8_t* at) noexcept nogil:
    """Read eight bytes, little-endian. The C compiler makes this one load."""
    return (
        <uint64_t>at[0] | <uint64_t>at[1] << 8 | <uint64_t>at[2] << 16 | <uint64_t>at[3] << 24
        | <uint64_t>at[4] << 32 | <uint64_t>at[5] << 40 | <uint64_t>at[6] << 48
        | <uint64_t>at[7] << 56
    )


cdef inline uint64_t hash_bytes(const uint8_t* text, int64_t length) noexcept nogil:
    """Hash a text that is not empty. WORD_BYTES bytes must be readable from its start."""
    cdef int spare = 8 * (WORD_BYTES - min(length, <int64_t>WORD_BYTES))
    cdef uint64_t digest = mix(length, word_at(text) << spare)
    cdef int64_t at = WORD_BYTES
    while at < length - WORD_BYTES:
        digest = (digest << 23 | digest >> 41) * 5 + word_at(text + at)
        at += WORD_BYTES
    return mix(mix(digest, 0), word_at(text + max(length - WORD_BYTES, <int64_t>0)) << spare)


cdef inline uint64_t mix(uint64_t digest, uint64_t word) noexcept nogil:
    digest ^= word
    digest = (digest ^ digest >> 32) * 0x9E3779B97F4A7C15ULL
    return digest ^ digest >> 32
