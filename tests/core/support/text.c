#include "check.h"

#include <stdio.h>

samering_text text(const char *string)
{
    return (samering_text){string, string ? strlen(string) : 0};
}

samering_text format(const char *pattern, ...)
{
    va_list values;
    va_start(values, pattern);
    size_t size = (size_t)vsnprintf(NULL, 0, pattern, values);
    va_end(values);
    char *data = scratch(size + 1, 1);
    va_start(values, pattern);
    vsnprintf(data, size + 1, pattern, values);
    va_end(values);
    return (samering_text){data, size};
}

samering_text join(samering_text head, samering_text tail)
{
    char *data = scratch(head.size + tail.size, 1);
    if (head.size) {
        memcpy(data, head.data, head.size);
    }
    if (tail.size) {
        memcpy(data + head.size, tail.data, tail.size);
    }
    return (samering_text){data, head.size + tail.size};
}

samering_text repeat(char byte, size_t count)
{
    return (samering_text){memset(scratch(count + 1, 1), byte, count), count};
}

int compare_text(samering_text a, samering_text b)
{
    size_t shared = a.size < b.size ? a.size : b.size;
    int order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : (a.size > b.size) - (a.size < b.size);
}

bool same_text(samering_text a, samering_text b)
{
    return compare_text(a, b) == 0;
}

size_t decode_utf8(samering_text string, size_t at, uint32_t *code_point)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)string.data + at;
    size_t size = 0;
    while (size < 5 && (bytes[0] & (0x80U >> size))) {
        size++;
    }
    *code_point = bytes[0];
    if (size == 0) {
        return 1;
    }
    if (size == 1 || size > 4 || size > string.size - at) {
        return 0;
    }
    uint32_t value = bytes[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes[i] & 0x3fU);
    }
    if (value < least[size] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000)) {
        return 0;
    }
    *code_point = value;
    return size;
}

bool is_utf8(samering_text string)
{
    uint32_t code_point;
    for (size_t at = 0, size; at < string.size; at += size) {
        size = decode_utf8(string, at, &code_point);
        if (!size) {
            return false;
        }
    }
    return true;
}
