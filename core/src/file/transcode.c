/* Files as editors save them: UTF-8 or UTF-16, with a byte-order mark or without. */
#include "base/utf8.h"
#include "file/scan.h"

static bool starts_with(samering_text file, const char *bytes, size_t size)
{
    return smr_starts_with(file, (samering_text){bytes, size});
}

static uint32_t unit_at(samering_text file, size_t at, bool big_endian)
{
    const unsigned char *bytes = (const unsigned char *)file.data + at;
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

/* What is malformed becomes U+FFFD, which the scanner refuses with its line. */
static size_t from_utf16(samering_text file, bool big_endian, char *text)
{
    size_t size = 0;
    for (size_t at = 0; at < file.size; at += 2) {
        uint32_t code = at + 2 <= file.size ? unit_at(file, at, big_endian) : 0xd800;
        uint32_t next = at + 4 <= file.size ? unit_at(file, at + 2, big_endian) : 0;
        if (code >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            at += 2;
        }
        size += smr_encode(smr_is_surrogate(code) ? 0xfffd : code, text + size);
    }
    return size;
}

samering_status smr_check_file_size(size_t size, samering_error *error)
{
    if (size > SAMERING_MAX_FILE) {
        return smr_invalid(error, "a ring file holds at most 32 MiB (%d bytes), and this is larger",
                           SAMERING_MAX_FILE);
    }
    return SAMERING_OK;
}

samering_status smr_transcode(samering_text file, const samering_allocator *allocator,
                              smr_scanner *scanner, samering_error *error)
{
    SMR_TRY(smr_check_file_size(file.size, error));
    if (starts_with(file, "\xff\xfe\0\0", 4) || starts_with(file, "\0\0\xfe\xff", 4)) {
        scanner->line = 1;
        return smr_invalid(error, "the file is in UTF-32; save it as UTF-8");
    }
    /* Without a mark, UTF-16 shows in the zero half of a first character that is ASCII. */
    bool paired = file.size >= 2 && file.size % 2 == 0;
    bool big_endian = starts_with(file, "\xfe\xff", 2) || (paired && !file.data[0] && file.data[1]);
    bool little_endian =
        starts_with(file, "\xff\xfe", 2) || (paired && file.data[0] && !file.data[1]);
    bool utf16 = big_endian || little_endian;

    scanner->text = smr_allocate(allocator, utf16 ? (file.size + 1) / 2 * 3 : file.size, 1);
    if (!scanner->text) {
        return smr_no_memory(error);
    }
    if (utf16) {
        scanner->size = from_utf16(file, big_endian, scanner->text);
    } else if (file.size) {
        memcpy(scanner->text, file.data, file.size);
        scanner->size = file.size;
    }
    scanner->line = 1;
    return SAMERING_OK;
}
