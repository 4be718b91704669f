#include "file/parse.h"

#include "base/number.h"
#include "file/lookalikes.h"

static samering_text text_of(smr_word word)
{
    return (samering_text){word.data, word.size};
}

static samering_text in_lower_case(smr_word word)
{
    for (size_t i = 0; i < word.size; i++) {
        word.data[i] = smr_lower(word.data[i]);
    }
    return text_of(word);
}

/* 1,000 is a thousand in some countries and one in others, and so is 1.000. Only a last 0
 * tells 1.500 from a plain fraction such as 1.125. */
static samering_status check_marks(const smr_scanner *scanner, const char *name, smr_word word,
                                   samering_error *error)
{
    const char *rest = scanner->text + scanner->at;
    size_t left = word.quoted ? 0 : scanner->size - scanner->at;
    size_t more = 0;
    if (left >= 2 && rest[0] == ',' && smr_is_digit(rest[1])) {
        while (more < left &&
               (rest[more] == ',' || rest[more] == '.' || smr_is_digit(rest[more]))) {
            more++;
        }
    }
    bool thousands = word.size >= 5 && word.size <= 7 && word.data[0] != '0' &&
                     word.data[word.size - 4] == '.' && word.data[word.size - 1] == '0' &&
                     !memchr(word.data, 'e', word.size);
    if (more || thousands) {
        return smr_invalid(
            error, "%s %s is ambiguous; write it as 1000 or 1.5, with no comma or thousands mark",
            name, smr_quote((samering_text){word.data, word.size + more}).text);
    }
    return SAMERING_OK;
}

/* Commas part words, but those in `slots=0-10,20` are part of the value. */
static samering_status take_rest_of_list(smr_scanner *scanner, smr_word *word,
                                         samering_error *error)
{
    for (;;) {
        samering_text rest = {scanner->text + scanner->at, scanner->size - scanner->at};
        size_t gap = smr_starts_with(rest, smr_text(", ")) ? 2 : 1;
        if (rest.size <= gap || rest.data[0] != ',' || !smr_is_digit(rest.data[gap])) {
            return SAMERING_OK;
        }
        smr_word next;
        scanner->at += gap;
        SMR_TRY(smr_scan_word(scanner, true, &next, error));
        word->size += gap + next.size;
    }
}

/* Reads what follows `name =`. */
static samering_status read_value(smr_scanner *scanner, const smr_field *field, smr_value *value,
                                  samering_error *error)
{
    const char *name = field->name;
    smr_word word;
    SMR_TRY(smr_scan_word(scanner, true, &word, error));
    if (!word.quoted && (word.size == 0 || word.data[0] == '#')) {
        return smr_invalid(
            error, "%s has no value; give one, in double quotes if it starts with # , or ;", name);
    }
    if (!word.quoted && field->type == SMR_NAME_TYPE && field->bit == SMR_SLOT_LIST) {
        SMR_TRY(take_rest_of_list(scanner, &word, error));
    }
    /* Or else `label= zone=a` would take the second field for the first one's value. */
    if (!word.quoted && memchr(word.data, '=', word.size)) {
        return smr_invalid(error, "the value of %s holds \"=\"; put it in double quotes", name);
    }
    samering_text text = field->type == SMR_KEYWORD_TYPE ? in_lower_case(word) : text_of(word);
    SMR_TRY(smr_parse_value(field, text, value, error));
    return value->kind == SMR_NUMBER ? check_marks(scanner, name, word, error) : SAMERING_OK;
}

static samering_status parse_setting(smr_scanner *scanner, smr_word name, smr_listing *listing,
                                     samering_error *error)
{
    const smr_field *option;
    smr_value value;
    SMR_TRY(smr_find_field(smr_option_fields, text_of(name), true, smr_about_option(0), &option,
                           error));
    SMR_TRY(read_value(scanner, option, &value, error));
    SMR_TRY(smr_store_option(&listing->options, option, value, error));
    listing->has_settings = true;
    listing->option_lines[smr_log2(option->bit)] = scanner->line;
    if (smr_more_words(scanner)) {
        return smr_invalid(error,
                           "more follows the value of %s; give each setting a line of its own",
                           option->name);
    }
    return SAMERING_OK;
}

/* With no value, reads one. */
static samering_status set_field(smr_scanner *scanner, samering_text name, smr_value value,
                                 smr_draft *draft, samering_error *error)
{
    size_t index = draft->count - 1;
    const smr_field *field;
    SMR_TRY(smr_find_field(smr_node_fields, name, true,
                           smr_about_node(index, draft->nodes[index].plain.name), &field, error));
    SMR_TRY(value.kind == SMR_NIL ? read_value(scanner, field, &value, error) : SAMERING_OK);
    return smr_draft_field(draft, index, field, value, error);
}

/* A word after a node's name that no `=` follows. */
static samering_status parse_weight_or_mark(smr_scanner *scanner, smr_word word,
                                            smr_listing *listing, smr_draft *draft,
                                            samering_error *error)
{
    size_t index = draft->count - 1;
    smr_node *node = &draft->nodes[index];
    if (smr_is_any_case(text_of(word), "down")) {
        return set_field(scanner, text_of(word), smr_boolean_value(true), draft, error);
    }
    if (smr_is_any_case(text_of(word), "swapped")) {
        node->flags |= SMR_SWAPPED;
        return SAMERING_OK;
    }
    smr_value value = smr_number_value(0);
    if (smr_has_port(text_of(word))) {
        return smr_invalid_on(error, smr_about_node(index, node->plain.name),
                              "%s looks like another server; write one a line, or give the list "
                              "to from_servers",
                              smr_quote(text_of(word)).text);
    }
    if ((node->given & SMR_SLOT_LIST) && word.size && smr_is_digit(word.data[0])) {
        return smr_invalid_on(error, smr_about_node(index, node->plain.name),
                              "%s follows its slots; join them with commas, as in slots=0-10,20",
                              smr_quote(text_of(word)).text);
    }
    if (!smr_parse_number(text_of(word), &value.number)) {
        return smr_invalid_on(error, smr_about_node(index, node->plain.name),
                              "%s is no weight, field=value or down; start a title or header line "
                              "with #, and put a name with spaces in double quotes",
                              smr_quote(text_of(word)).text);
    }
    if (node->given & SAMERING_WEIGHT) {
        return smr_invalid_on(error, smr_about_node(index, node->plain.name),
                              "%s follows its weight; write one number, with no space in it",
                              smr_quote(text_of(word)).text);
    }
    SMR_TRY(check_marks(scanner, "weight", word, error));
    listing->has_bare_weight = true;
    listing->ends_in_weight = scanner->at == scanner->size && !word.quoted;
    return set_field(scanner, smr_text("weight"), value, draft, error);
}

static samering_status parse_node(smr_scanner *scanner, smr_word name, smr_listing *listing,
                                  smr_draft *draft, samering_error *error)
{
    const char *other_reading = name.quoted ? NULL : smr_other_reading(text_of(name));
    if (other_reading) {
        return smr_invalid(error,
                           "%s looks like %s, or put it in double quotes if it is a node's name",
                           smr_quote(text_of(name)).text, other_reading);
    }
    if (!listing->hidden_text_line && name.hides_text) {
        listing->hidden_text_line = scanner->line;
    }
    smr_node node = {.plain.name = text_of(name), .line = (uint32_t)scanner->line};
    SMR_TRY(smr_draft_node(draft, node, error));
    while (smr_more_words(scanner)) {
        smr_word word;
        SMR_TRY(smr_scan_word(scanner, false, &word, error));
        SMR_TRY(smr_skip_equals(scanner)
                    ? set_field(scanner, text_of(word), (smr_value){0}, draft, error)
                    : parse_weight_or_mark(scanner, word, listing, draft, error));
    }
    if (draft->count == 1) {
        listing->first_is_lone_word =
            !name.quoted && !draft->nodes->given && !smr_has_port(text_of(name));
    }
    return SAMERING_OK;
}

static samering_status parse_line(smr_scanner *scanner, smr_listing *listing, smr_draft *draft,
                                  samering_error *error)
{
    const char *start = scanner->text + scanner->at;
    if (!smr_more_words(scanner)) {
        return SAMERING_OK;
    }
    smr_word first;
    SMR_TRY(smr_scan_word(scanner, false, &first, error));
    size_t indent = (size_t)(first.data - start);
    if (memchr(start, ';', indent) || memchr(start, ',', indent)) {
        return smr_invalid(error, "a comma or semicolon starts the line; start a comment with #, "
                                  "and a node with its name");
    }
    return smr_skip_equals(scanner) ? parse_setting(scanner, first, listing, error)
                                    : parse_node(scanner, first, listing, draft, error);
}

samering_status smr_parse(smr_scanner *scanner, smr_listing *listing, smr_draft *draft,
                          samering_error *error)
{
    do {
        SMR_TRY(parse_line(scanner, listing, draft, error));
    } while (smr_next_line(scanner));
    return SAMERING_OK;
}
