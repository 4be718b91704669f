/* Tells other programs' files from ring files. */
#ifndef SMR_FORMATS_H
#define SMR_FORMATS_H

#include "samering.h"

/* NULL, or what the file is and the way out, to follow "this looks like". */
const char *smr_other_format(samering_text file);

#endif
