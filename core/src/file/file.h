/* Reading a ring file: bytes to UTF-8, UTF-8 to words, words to nodes and options. */
#ifndef SMR_FILE_H
#define SMR_FILE_H

#include "ring/options.h"
#include "ring/ring.h"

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
    bool hides_text; /* quoted, with an invisible character or a blank end that is no escape */
} smr_word;

/* What a file says, and on which lines. */
typedef struct smr_listing {
    samering_options options;
    size_t option_lines[SMR_OPTION_COUNT];
    samering_node *nodes;
    size_t *node_lines;
    size_t count;
    size_t hidden_text_line;    /* of the first name that hides text, or 0 */
    size_t weight_in_name_line; /* of the first bare host:port:weight, or 0 */
    bool first_is_lone_word;
    bool ends_in_weight; /* with no newline after it */
} smr_listing;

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

/* The listing's texts point into the scanner's. The caller frees its two arrays. */
samering_status smr_parse(smr_scanner *scanner, smr_listing *listing, samering_error *error);

/* ---- Names that may not be what they seem, unless they are in quotes ---- */

/* What else the bare word may be, and the way out; NULL if it can only be a name. */
const char *smr_other_reading(samering_text name);

bool smr_has_port(samering_text name);

/* As Dalli and twemproxy list a server. */
bool smr_has_port_and_weight(samering_text name);

#endif
