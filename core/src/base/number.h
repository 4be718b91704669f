/* Numbers as text, whatever the locale. */
#ifndef SMR_NUMBER_H
#define SMR_NUMBER_H

#include "samering.h"

typedef struct smr_digits {
    char text[40];
} smr_digits;

/* Digits that read back as exactly this number. */
smr_digits smr_number(double number);

/* Reads all of `text` as a decimal, with an optional sign, point and exponent. */
bool smr_parse_number(samering_text text, double *number);

/* Reads all of `text`, which is 1 to 16 hex digits. */
bool smr_parse_hex(samering_text text, uint64_t *number);

/* Writes up to 10 digits, with no NUL, and gives how many. */
static inline size_t smr_decimal(uint32_t number, char *digits)
{
    size_t size = 1;
    for (uint32_t rest = number; rest >= 10; rest /= 10) {
        size++;
    }
    for (size_t i = size; i-- > 0; number /= 10) {
        digits[i] = (char)('0' + number % 10);
    }
    return size;
}

/* For a number from 0 to 2^63. */
static inline bool smr_is_whole(double number)
{
    return number == (double)(uint64_t)number;
}

#endif
