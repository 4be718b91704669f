#include "base/utf8.h"

size_t smr_decode(samering_text text, size_t at, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.data + at;
    *code = bytes[0];
    if (bytes[0] < 0x80) {
        return 1;
    }
    size_t size = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || size > text.size - at) {
        return 0;
    }
    uint32_t value = bytes[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes[i] & 0x3f);
    }
    if (value < least[size] || value > 0x10ffff || smr_is_surrogate(value)) {
        return 0;
    }
    *code = value;
    return size;
}

size_t smr_encode(uint32_t code, char *bytes)
{
    static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--, code >>= 6) {
        bytes[i] = (char)(0x80 | (code & 0x3f));
    }
    bytes[0] = (char)(lead[size] | code);
    return size;
}

bool smr_is_utf8(samering_text text)
{
    uint32_t code;
    for (size_t at = 0, size; at < text.size; at += size) {
        size = smr_decode(text, at, &code);
        if (!size) {
            return false;
        }
    }
    return true;
}

static bool within(uint32_t code, uint32_t first, uint32_t last)
{
    return code >= first && code <= last;
}

bool smr_is_surrogate(uint32_t code)
{
    return within(code, 0xd800, 0xdfff);
}

bool smr_is_blank(uint32_t code)
{
    return code == ' ' || code == '\t' || code == 0xa0 || code == 0x1680 ||
           within(code, 0x2000, 0x200a) || code == 0x202f || code == 0x205f || code == 0x3000;
}

bool smr_is_control(uint32_t code)
{
    return code < 0x20 || within(code, 0x7f, 0x9f);
}

bool smr_is_invisible(uint32_t code)
{
    return smr_is_control(code) || code == 0xad || code == 0x34f || within(code, 0x115f, 0x1160) ||
           code == 0x3164 || code == 0xffa0 || within(code, 0xfe00, 0xfe0f) ||
           within(code, 0xe0000, 0xe0fff) || code == 0x61c || code == 0x180e ||
           within(code, 0x200b, 0x200f) || within(code, 0x2028, 0x202e) ||
           within(code, 0x2060, 0x206f) || code == 0xfeff || within(code, 0xfff9, 0xffff);
}
