/* Splits a file's lines into words, and lets no unseen character into one. */
#include "file/scan.h"
#include "base/number.h"
#include "base/utf8.h"

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd };

/* The next character and its length. The end of the file reads as a newline of
 * length 0, and a malformed byte has length 0 too. */
static size_t peek(const smr_scanner *scanner, uint32_t *code)
{
    *code = '\n';
    samering_text text = {scanner->text, scanner->size};
    return scanner->at < scanner->size ? smr_decode(text, scanner->at, code) : 0;
}

static bool ends_line(uint32_t code)
{
    return code == '\n' || code == '\r';
}

static bool separates(uint32_t code)
{
    return smr_is_blank(code) || code == ',' || code == ';';
}

static bool is_stray_quote(uint32_t code)
{
    return code == '"' || (code >= 0x2018 && code <= 0x201f);
}

static void skip_while(smr_scanner *scanner, bool (*skipped)(uint32_t))
{
    uint32_t code;
    for (size_t size; (size = peek(scanner, &code)) && skipped(code);) {
        scanner->at += size;
    }
}

/* Files that were joined carry a byte-order mark at the start of any line. */
static bool lies_between_words(uint32_t code)
{
    return separates(code) || code == BYTE_ORDER_MARK;
}

bool smr_more_words(smr_scanner *scanner)
{
    uint32_t code;
    skip_while(scanner, lies_between_words);
    peek(scanner, &code);
    if (code != '#') {
        return !ends_line(code);
    }
    /* A comment may be in any encoding, but must not hide a binary file, or lines that end
     * in another way: it stops at those characters, and the next word refuses them. */
    for (size_t size = 1; !ends_line(code); size = peek(scanner, &code)) {
        if (size && (code == 0 || code == 0x85 || code == 0x2028 || code == 0x2029)) {
            return true;
        }
        scanner->at += size ? size : 1;
    }
    return false;
}

bool smr_next_line(smr_scanner *scanner)
{
    if (scanner->at == scanner->size) {
        return false;
    }
    bool crlf =
        scanner->size - scanner->at >= 2 && memcmp(scanner->text + scanner->at, "\r\n", 2) == 0;
    scanner->at += crlf ? 2 : 1;
    scanner->line++;
    return true;
}

bool smr_skip_equals(smr_scanner *scanner)
{
    uint32_t code;
    size_t start = scanner->at;
    skip_while(scanner, smr_is_blank);
    peek(scanner, &code);
    if (code != '=') {
        scanner->at = start;
        return false;
    }
    scanner->at++;
    skip_while(scanner, smr_is_blank);
    return true;
}

static samering_status check_character(uint32_t code, size_t size, bool quoted,
                                       samering_error *error)
{
    if (size == 0) {
        return smr_invalid(
            error,
            "the byte 0x%02x is not UTF-8, and its code page is unknown; save the file as UTF-8",
            (unsigned)code);
    }
    if (code == REPLACEMENT) {
        return smr_invalid(
            error, "U+FFFD shows that the file's encoding was damaged; type the text again");
    }
    if (quoted ? smr_is_control(code) && code != '\t' : smr_is_invisible(code)) {
        return smr_invalid(error,
                           "stray control or invisible character U+%04X; delete it, or write it as "
                           "an escape in double quotes",
                           (unsigned)code);
    }
    return SAMERING_OK;
}

/* Reads from after a backslash, and appends what the escape stands for. */
static samering_status unescape(smr_scanner *scanner, smr_word *word, samering_error *error)
{
    static const char letters[] = "\"\\nrt";
    static const char meanings[] = "\"\\\n\r\t";
    samering_text rest = {scanner->text + scanner->at, scanner->size - scanner->at};
    int letter = rest.size ? rest.data[0] : '\0';
    const char *simple = memchr(letters, letter, sizeof letters - 1);
    size_t digits = letter == 'x' ? 2 : letter == 'u' ? 4 : 0;
    uint64_t code = simple ? (unsigned char)meanings[simple - letters] : 0;
    if (!simple && (!digits || digits >= rest.size ||
                    !smr_parse_hex((samering_text){rest.data + 1, digits}, &code) ||
                    smr_is_surrogate((uint32_t)code))) {
        return smr_invalid(error,
                           "unknown escape in quotes; use \\\" \\\\ \\n \\r \\t \\xHH or \\uHHHH");
    }
    scanner->at += 1 + digits;
    if (letter == 'u') {
        word->size += smr_encode((uint32_t)code, word->data + word->size);
    } else {
        word->data[word->size++] = (char)code;
    }
    return SAMERING_OK;
}

static samering_status scan_quoted(smr_scanner *scanner, smr_word *word, samering_error *error)
{
    uint32_t code;
    scanner->at++;
    for (size_t size = peek(scanner, &code); code != '"'; size = peek(scanner, &code)) {
        if (ends_line(code)) {
            return smr_invalid(error, "the closing double quote is missing");
        }
        SMR_TRY(check_character(code, size, true, error));
        scanner->at += size;
        word->hides_text |= smr_is_invisible(code) && !smr_is_blank(code);
        if (code == '\\') {
            SMR_TRY(unescape(scanner, word, error));
        } else {
            memmove(word->data + word->size, scanner->text + scanner->at - size, size);
            word->size += size;
        }
    }
    scanner->at++;
    peek(scanner, &code);
    if (!separates(code) && !ends_line(code) && code != '#') {
        return smr_invalid(error,
                           "text follows a closing quote; write a quote inside quotes as \\\"");
    }
    return SAMERING_OK;
}

samering_status smr_scan_word(smr_scanner *scanner, bool is_value, smr_word *word,
                              samering_error *error)
{
    uint32_t code;
    size_t size = peek(scanner, &code);
    *word = (smr_word){.data = scanner->text + scanner->at, .quoted = code == '"'};
    if (word->quoted) {
        return scan_quoted(scanner, word, error);
    }
    /* A malformed byte may have the value of a blank, so it is looked at first. */
    while (!ends_line(code) && (size == 0 || !(separates(code) || (code == '=' && !is_value)))) {
        SMR_TRY(check_character(code, size, false, error));
        if (is_stray_quote(code) || (code == '\'' && word->size == 0)) {
            return smr_invalid(error,
                               "stray quote mark; put the whole word in straight double quotes");
        }
        scanner->at += size;
        word->size += size;
        size = peek(scanner, &code);
    }
    return SAMERING_OK;
}
