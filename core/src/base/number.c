#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"

smr_digits smr_number(double number)
{
    smr_digits digits;
    if (!isfinite(number)) {
        snprintf(digits.text, sizeof digits.text, "%s%s", number < 0 ? "-" : "",
                 isnan(number) ? "nan" : "inf");
        return digits;
    }
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, number);
        if (strtod(digits.text, NULL) == number) {
            break;
        }
    }
    /* The locale's decimal mark may be several bytes long. */
    char *mark = digits.text + strspn(digits.text, "-0123456789");
    if (*mark && *mark != 'e') {
        const char *fraction = mark + strcspn(mark, "0123456789");
        *mark = '.';
        memmove(mark + 1, fraction, strlen(fraction) + 1);
    }
    return digits;
}

static size_t count_digits(const char *string)
{
    return strspn(string, "0123456789");
}

bool smr_parse_number(samering_text text, double *number)
{
    enum { LONGEST = 400, EXPONENT_ROOM = 16 };
    char copy[LONGEST + EXPONENT_ROOM];
    if (text.size == 0 || text.size > LONGEST || memchr(text.data, 0, text.size)) {
        return false;
    }
    memcpy(copy, text.data, text.size);
    copy[text.size] = '\0';

    /* strtod wants the locale's decimal mark, so 1.5 is handed to it as 15e-1. */
    char *at = copy + (*copy == '-' || *copy == '+');
    size_t whole = count_digits(at);
    size_t fraction = 0;
    at += whole;
    if (*at == '.') {
        memmove(at, at + 1, strlen(at));
        fraction = count_digits(at);
        at += fraction;
    }
    long exponent = 0;
    if (smr_lower(*at) == 'e') {
        const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
        size_t size = count_digits(digits);
        if (size == 0 || size > 4 || digits[size]) {
            return false;
        }
        exponent = strtol(at + 1, NULL, 10);
    } else if (*at) {
        return false;
    }
    snprintf(at, EXPONENT_ROOM, "e%d", (int)(exponent - (long)fraction));
    *number = strtod(copy, NULL);
    return whole + fraction > 0;
}

bool smr_parse_hex(samering_text text, uint64_t *number)
{
    uint64_t value = 0;
    for (size_t i = 0; i < text.size; i++) {
        char digit = smr_lower(text.data[i]);
        if (!smr_is_digit(digit) && (digit < 'a' || digit > 'f')) {
            return false;
        }
        value = value << 4 | (uint64_t)(smr_is_digit(digit) ? digit - '0' : digit - 'a' + 10);
    }
    *number = value;
    return true;
}
