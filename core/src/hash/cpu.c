/* Asks the CPU itself, since under some toolchains the compiler's own probe finds nothing. */
#include "hash/cpu.h"

#include <stdatomic.h>
#include <stdbool.h>

/* On Windows, gcc does not align the stack for AVX's registers, so they go unused. */
#if defined(__x86_64__) && (!defined(_WIN32) || defined(__clang__))
#include <cpuid.h>

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

static smr_features probe(void)
{
    /* The registers that the operating system must save for the instructions to be usable. */
    enum { YMM_STATE = 0x06, ZMM_STATE = 0xe6 };
    unsigned basic;
    unsigned extended;
    unsigned saved;
    unsigned other[3];
    if (!__get_cpuid(1, &other[0], &other[1], &basic, &other[2]) ||
        !has_all(basic, bit_OSXSAVE | bit_AVX | bit_PCLMUL) ||
        !__get_cpuid_count(7, 0, &other[0], &extended, &other[1], &other[2])) {
        return 0;
    }
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(other[0]) : "c"(0));
    bool avx2 = has_all(saved, YMM_STATE) && has_all(extended, bit_AVX2);
    bool avx512 = has_all(saved, ZMM_STATE) &&
                  has_all(extended, bit_AVX512F | bit_AVX512VL | bit_AVX512BW | bit_BMI2);
    return (avx2 ? SMR_AVX2 : 0) | (avx512 ? SMR_AVX512 : 0) | (extended & bit_SHA ? SMR_SHA : 0);
}

#elif defined(SMR_ARM_SHA) && defined(__linux__)
#include <sys/auxv.h>

static smr_features probe(void)
{
    enum { SHA1_AND_SHA2 = 1 << 5 | 1 << 6 };
    return (getauxval(AT_HWCAP) & SHA1_AND_SHA2) == SHA1_AND_SHA2 ? SMR_SHA : 0;
}

#else
static smr_features probe(void)
{
#if defined(SMR_ARM_SHA) && defined(__ARM_FEATURE_SHA2)
    return SMR_SHA;
#else
    return 0;
#endif
}
#endif

/* Under a hypervisor the probe takes longer than building a small ring, so its answer is kept.
 * This is the core's only static variable, and threads that race store the same value. */
smr_features smr_cpu_features(void)
{
    enum { KNOWN = 1 << 15 };
    static atomic_uint answer;
    smr_features features = atomic_load_explicit(&answer, memory_order_relaxed);
    if (!features) {
        features = probe() | KNOWN;
        atomic_store_explicit(&answer, features, memory_order_relaxed);
    }
    return features & ~(smr_features)KNOWN;
}
