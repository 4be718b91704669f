/* Choosing a kernel. */
#include "hash/kernel.h"

#include "base/message.h"

/* The best first. The SHA instructions came to each family of CPUs at a different time, so a
 * kernel has a row with them and a row without. */
static const smr_kernel kernels[] = {
#ifdef __x86_64__
    {"avx512", &smr_lanes_avx512, SMR_AVX512 | SMR_AVX2 | SMR_SHA, SMR_NO_LANES},
    {"avx512", &smr_lanes_avx512, SMR_AVX512 | SMR_AVX2, SMR_NO_LANES},
    {"avx2", &smr_lanes_avx2, SMR_AVX2 | SMR_SHA, SMR_NO_LANES},
    {"avx2", &smr_lanes_avx2, SMR_AVX2, SMR_NO_LANES},
#endif
#ifdef __AARCH64EL__
    {"neon", &smr_lanes_neon, SMR_SHA, SMR_SHA1_LANES},
    {"neon", &smr_lanes_neon, 0, SMR_NO_LANES},
#endif
    {"portable", &smr_lanes_portable, 0, SMR_BYTEWISE_LANES},
};

/* Counts only the first row of each name that this CPU runs. */
static const smr_kernel *supported_at(size_t index)
{
    smr_features missing = ~smr_cpu_features();
    const smr_lanes *counted = NULL;
    for (size_t i = 0; i < SMR_COUNT(kernels); i++) {
        if (!(kernels[i].features & missing) && kernels[i].lanes != counted) {
            if (index-- == 0) {
                return &kernels[i];
            }
            counted = kernels[i].lanes;
        }
    }
    return NULL;
}

const char *samering_kernel_at(size_t index)
{
    const smr_kernel *kernel = supported_at(index);
    return kernel ? kernel->name : NULL;
}

const char *smr_kernel_name(const smr_kernel *kernel)
{
    return kernel->name;
}

samering_status smr_choose_kernel(const char *name, const smr_kernel **kernel,
                                  samering_error *error)
{
    name = name ? name : "";
    const char *names[SMR_COUNT(kernels) + 1] = {0};
    for (size_t i = 0; i < SMR_COUNT(kernels) && (*kernel = supported_at(i)); i++) {
        if (!*name || strcmp(name, (*kernel)->name) == 0) {
            return SAMERING_OK;
        }
        names[i] = (*kernel)->name;
    }
    return smr_invalid(error, "SAMERING_KERNEL names %s, which is no kernel that this CPU runs; %s",
                       smr_quote(smr_text(name)).text, smr_suggest(smr_text(""), names).text);
}
