/* Lists the kernels that this processor runs. */
#include "samering.h"

#include <stdio.h>

int main(void)
{
    for (size_t i = 0; samering_kernel_at(i); i++) {
        puts(samering_kernel_at(i));
    }
    return 0;
}
