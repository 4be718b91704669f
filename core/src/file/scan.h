/* The first steps in reading a ring file: bytes to UTF-8, and UTF-8 to words. */
#ifndef SMR_SCAN_H
#define SMR_SCAN_H

#include "base/bytes.h"
#include "base/memory.h"
#include "base/message.h"

/* A file's text, which the scanner unescapes in place. */
typedef struct smr_scanner {
    char *text;
    size_t size;
    size_t at;
    size_t line; /* from 1; 0 for a fault of the whole file */
} smr_scanner;

typedef struct smr_word {
    char *data;
    size_t size;
    bool quoted;
    bool hides_text; /* quoted, with an invisible character that is no escape */
} smr_word;

samering_status smr_check_file_size(size_t size, samering_error *error);

/* Fills the scanner with the file as UTF-8 and no byte-order mark. The caller frees its text. */
samering_status smr_transcode(samering_text file, const samering_allocator *allocator,
                              smr_scanner *scanner, samering_error *error);

/* Passes blanks, commas, semicolons and a comment. False at the end of the line. */
bool smr_more_words(smr_scanner *scanner);

/* From the end of a line to the start of the next. False at the end of the file. */
bool smr_next_line(smr_scanner *scanner);

/* A bare word ends at a blank, a comma or a semicolon, and unless it is a value, at `=`. */
samering_status smr_scan_word(smr_scanner *scanner, bool is_value, smr_word *word,
                              samering_error *error);

/* Passes `=` and the blanks around it, if it comes next. */
bool smr_skip_equals(smr_scanner *scanner);

#endif
