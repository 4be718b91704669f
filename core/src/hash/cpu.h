/* What the CPU offers beyond its architecture's baseline. */
#ifndef SMR_CPU_H
#define SMR_CPU_H

/* Before version 16, clang has ARM's SHA instructions only if the whole build assumes them. */
#if defined(__AARCH64EL__) && \
    (defined(__ARM_FEATURE_SHA2) || !defined(__clang__) || __clang_major__ >= 16)
#define SMR_ARM_SHA
#endif

enum {
    SMR_AVX2 = 1,   /* with carry-less multiplication */
    SMR_AVX512 = 2, /* F, VL and BW, with BMI2 */
    SMR_SHA = 4     /* instructions for SHA-1 and SHA-256 */
};

typedef unsigned smr_features;

smr_features smr_cpu_features(void);

#endif
