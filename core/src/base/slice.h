/* Taking a text apart without copying it. A search that fails gives the text's size, and a cut
 * past the end stops there. */
#ifndef SMR_SLICE_H
#define SMR_SLICE_H

#include "base/bytes.h"

#define SMR_BLANKS " \t\n\v\f\r"

static inline samering_text smr_head(samering_text text, size_t size)
{
    return (samering_text){text.data, smr_min(size, text.size)};
}

static inline samering_text smr_from(samering_text text, size_t at)
{
    at = smr_min(at, text.size);
    return (samering_text){at ? text.data + at : text.data, text.size - at};
}

static inline bool smr_is_one_of(char byte, const char *bytes)
{
    while (*bytes && *bytes != byte) {
        bytes++;
    }
    return *bytes != '\0';
}

static inline size_t smr_find_any(samering_text text, const char *bytes)
{
    size_t at = 0;
    while (at < text.size && !smr_is_one_of(text.data[at], bytes)) {
        at++;
    }
    return at;
}

static inline size_t smr_find_last(samering_text text, char byte)
{
    for (size_t at = text.size; at-- > 0;) {
        if (text.data[at] == byte) {
            return at;
        }
    }
    return text.size;
}

static inline size_t smr_find_text(samering_text text, const char *part)
{
    size_t at = 0;
    while (at < text.size &&
           (text.data[at] != *part || !smr_starts_with(smr_from(text, at), smr_text(part)))) {
        at++;
    }
    return at;
}

static inline bool smr_contains(samering_text text, const char *part)
{
    return smr_find_text(text, part) < text.size;
}

static inline bool smr_contains_any(samering_text text, const char *bytes)
{
    return smr_find_any(text, bytes) < text.size;
}

/* One digit or more, and nothing else. */
static inline bool smr_is_digits(samering_text text)
{
    size_t at = 0;
    while (at < text.size && smr_is_digit(text.data[at])) {
        at++;
    }
    return at > 0 && at == text.size;
}

static inline samering_text smr_trim(samering_text text)
{
    while (text.size && smr_is_one_of(text.data[text.size - 1], SMR_BLANKS)) {
        text.size--;
    }
    while (text.size && smr_is_one_of(text.data[0], SMR_BLANKS)) {
        text = smr_from(text, 1);
    }
    return text;
}

/* Gives what comes before the first of `separators`, and leaves in `*rest` what follows it. */
static inline samering_text smr_take(samering_text *rest, const char *separators)
{
    samering_text taken = smr_head(*rest, smr_find_any(*rest, separators));
    *rest = smr_from(*rest, taken.size + 1);
    return taken;
}

/* The same, but it passes over empty pieces. The piece is empty only at the end. */
static inline samering_text smr_take_word(samering_text *rest, const char *separators)
{
    samering_text word = smr_take(rest, separators);
    while (word.size == 0 && rest->size) {
        word = smr_take(rest, separators);
    }
    return word;
}

#endif
