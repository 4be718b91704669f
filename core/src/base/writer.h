/* Text written into a fixed buffer. What does not fit is counted, not stored. */
#ifndef SMR_WRITER_H
#define SMR_WRITER_H

#include "samering.h"

typedef struct smr_writer {
    char *buffer;
    size_t capacity;
    size_t size;
} smr_writer;

void smr_write(smr_writer *writer, samering_text text);
void smr_write_string(smr_writer *writer, const char *string);

/* In double quotes, with escapes for all that a terminal or an editor would hide. */
void smr_write_quoted(smr_writer *writer, samering_text text);

/* Makes the buffer a C string. A cut falls between characters and shows as "...". */
void smr_end_string(smr_writer *writer);

#endif
