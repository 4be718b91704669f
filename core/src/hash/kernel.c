#include "hash/kernel.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/message.h"
#include "hash/hash.h"

#ifdef __x86_64__
/* The compiler's probe also checks that the operating system saves the registers. */
static bool has_avx2(void)
{
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("pclmul");
}

static bool has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("bmi2");
}
#endif

static const smr_kernel kernels[] = {
#ifdef __x86_64__
    {"avx512", has_avx512, smr_md5_avx512, &smr_crc32_pclmul},
    {"avx2", has_avx2, smr_md5_avx2, &smr_crc32_pclmul},
#endif
#ifdef __AARCH64EL__
    {"neon", NULL, smr_md5_neon, &smr_crc32},
#endif
    {"portable", NULL, smr_md5_portable, &smr_crc32},
};

static const smr_kernel *supported_at(size_t index)
{
    for (size_t i = 0; i < SMR_COUNT(kernels); i++) {
        if ((!kernels[i].supported || kernels[i].supported()) && index-- == 0) {
            return &kernels[i];
        }
    }
    return NULL;
}

const char *samering_kernel_at(size_t index)
{
    const smr_kernel *kernel = supported_at(index);
    return kernel ? kernel->name : NULL;
}

samering_status smr_choose_kernel(const smr_kernel **kernel, samering_error *error)
{
    const char *forced = getenv("SAMERING_KERNEL");
    forced = forced ? forced : "";
    const char *names[SMR_COUNT(kernels) + 1] = {0};
    for (size_t i = 0; i < SMR_COUNT(kernels) && (*kernel = supported_at(i)); i++) {
        if (!*forced || strcmp(forced, (*kernel)->name) == 0) {
            return SAMERING_OK;
        }
        names[i] = (*kernel)->name;
    }
    return smr_invalid(error, "SAMERING_KERNEL names %s, which is no kernel that this CPU runs; %s",
                       smr_quote(smr_text(forced)).text, smr_suggest(smr_text(""), names).text);
}
