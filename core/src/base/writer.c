#include "base/writer.h"

#include <stdio.h>

#include "base/bytes.h"
#include "base/utf8.h"

void smr_write(smr_writer *writer, samering_text text)
{
    if (text.size && writer->size < writer->capacity) {
        memcpy(writer->buffer + writer->size, text.data,
               smr_min(text.size, writer->capacity - writer->size));
    }
    writer->size += text.size;
}

void smr_write_string(smr_writer *writer, const char *string)
{
    smr_write(writer, smr_text(string));
}

void smr_write_quoted(smr_writer *writer, samering_text text)
{
    static const char specials[] = "\"\\\n\r\t";
    static const char letters[] = "\"\\nrt";
    smr_write_string(writer, "\"");
    for (size_t at = 0; at < text.size;) {
        uint32_t code;
        size_t size = smr_decode(text, at, &code);
        const char *special = memchr(specials, text.data[at], sizeof specials - 1);
        /* An escape holds 16 bits, so a hidden character beyond them goes byte by byte. */
        size = code > 0xffff && smr_is_invisible(code) ? 0 : size;
        bool at_an_end = at == 0 || at + 1 == text.size;
        char escape[16] = "";
        if (special) {
            snprintf(escape, sizeof escape, "\\%c", letters[special - specials]);
        } else if (!size || (size == 1 && (smr_is_control(code) || (code == ' ' && at_an_end)))) {
            snprintf(escape, sizeof escape, "\\x%02x", (unsigned char)text.data[at]);
        } else if (size > 1 && (smr_is_invisible(code) || smr_is_blank(code))) {
            snprintf(escape, sizeof escape, "\\u%04x", (unsigned)code);
        }
        smr_write(writer, *escape ? smr_text(escape) : (samering_text){text.data + at, size});
        at += size ? size : 1;
    }
    smr_write_string(writer, "\"");
}

void smr_end_string(smr_writer *writer)
{
    if (writer->size < writer->capacity) {
        writer->buffer[writer->size] = '\0';
        return;
    }
    size_t end = writer->capacity - sizeof "...";
    while (end > 0 && (writer->buffer[end] & 0xc0) == 0x80) {
        end--;
    }
    memcpy(writer->buffer + end, "...", sizeof "...");
}
