/* The system's xxHash, compiled into the file that includes this. */
#ifndef SMR_XXH3_H
#define SMR_XXH3_H

#define XXH_INLINE_ALL
/* With its hints, version 0.8.1 does not compile under gcc -Og. */
#define XXH_NO_INLINE_HINTS 1
#include <xxhash.h>

#endif
