#ifndef SMR_UTF8_H
#define SMR_UTF8_H

#include "samering.h"

/* The length of the character that starts at `text.data[at]`, or 0 if it is malformed. */
size_t smr_decode(samering_text text, size_t at, uint32_t *code);

/* Writes up to 4 bytes and gives how many. */
size_t smr_encode(uint32_t code, char *bytes);

bool smr_is_utf8(samering_text text);

bool smr_is_surrogate(uint32_t code);

/* A space of any width, or a tab. */
bool smr_is_blank(uint32_t code);

bool smr_is_control(uint32_t code);

/* A control, or a character that shows as nothing or marks a failed conversion. */
bool smr_is_invisible(uint32_t code);

#endif
