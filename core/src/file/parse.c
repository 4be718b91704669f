/* The grammar of a ring file: a line is a setting or a node. */
#include "base/number.h"
#include "binding/binding.h"
#include "file/file.h"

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
static samering_status read_number(const smr_scanner *scanner, const char *name, smr_word word,
                                   smr_value *value, samering_error *error)
{
    *value = (smr_value){.kind = SMR_NUMBER};
    if (!smr_parse_number(text_of(word), &value->number)) {
        return smr_invalid(error, "%s must be a number, got %s", name,
                           smr_quote(text_of(word)).text);
    }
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

typedef enum value_type { AS_TEXT, AS_KEYWORD, AS_NUMBER, AS_BOOLEAN } value_type;

/* Reads what follows `name =`. */
static samering_status read_value(smr_scanner *scanner, const char *name, value_type type,
                                  smr_value *value, samering_error *error)
{
    smr_word word;
    SMR_TRY(smr_scan_word(scanner, true, &word, error));
    if (!word.quoted && (word.size == 0 || word.data[0] == '#')) {
        return smr_invalid(
            error, "%s has no value; give one, in double quotes if it starts with # , or ;", name);
    }
    /* Or else `label= zone=a` would take the second field for the first one's value. */
    if (!word.quoted && memchr(word.data, '=', word.size)) {
        return smr_invalid(error, "the value of %s holds \"=\"; put it in double quotes", name);
    }
    if (type == AS_NUMBER) {
        return read_number(scanner, name, word, value, error);
    }
    *value = (smr_value){.kind = SMR_TEXT,
                         .text = type == AS_TEXT ? text_of(word) : in_lower_case(word)};
    if (type == AS_BOOLEAN) {
        value->kind = SMR_BOOLEAN;
        value->boolean = smr_is(value->text, "true");
        if (!value->boolean && !smr_is(value->text, "false")) {
            return smr_invalid(error, "%s must be true or false, got %s", name,
                               smr_quote(value->text).text);
        }
    }
    return SAMERING_OK;
}

static samering_status parse_setting(smr_scanner *scanner, smr_word name, smr_listing *listing,
                                     samering_error *error)
{
    smr_value value = {.kind = SMR_NIL};
    const smr_option *option = smr_find_option(text_of(name));
    if (!option) {
        return smr_set_option(&listing->options, text_of(name), value, error);
    }
    value_type type = option->most                       ? AS_NUMBER
                      : option->bit == SAMERING_HASH_TAG ? AS_TEXT
                                                         : AS_KEYWORD;
    SMR_TRY(read_value(scanner, option->name, type, &value, error));
    SMR_TRY(smr_set_option(&listing->options, smr_text(option->name), value, error));
    listing->option_lines[option - smr_options] = scanner->line;
    if (smr_more_words(scanner)) {
        return smr_invalid(error,
                           "more follows the value of %s; give each setting a line of its own",
                           option->name);
    }
    return SAMERING_OK;
}

static samering_status parse_field(smr_scanner *scanner, smr_word word, samering_node *node,
                                   size_t index, samering_error *error)
{
    static const struct {
        const char *name;
        value_type type;
    } fields[] = {{"weight", AS_NUMBER},
                  {"vnodes", AS_NUMBER},
                  {"label", AS_TEXT},
                  {"zone", AS_TEXT},
                  {"down", AS_BOOLEAN}};
    const char *names[SMR_COUNT(fields) + 1] = {0};
    for (size_t i = 0; i < SMR_COUNT(fields); i++) {
        names[i] = fields[i].name;
        if (smr_is_any_case(text_of(word), names[i])) {
            smr_value value;
            SMR_TRY(read_value(scanner, names[i], fields[i].type, &value, error));
            return smr_set_field(node, index, smr_text(names[i]), value, error);
        }
    }
    return smr_invalid_on(error, smr_about_node(index, node->name), "unknown field %s; %s",
                          smr_quote(text_of(word)).text, smr_suggest(text_of(word), names).text);
}

/* A word after a node's name that no `=` follows. */
static samering_status parse_weight_or_mark(smr_scanner *scanner, smr_word word,
                                            smr_listing *listing, samering_error *error)
{
    size_t index = listing->count - 1;
    samering_node *node = &listing->nodes[index];
    smr_value value = {.kind = SMR_BOOLEAN, .boolean = true};
    if (smr_is_any_case(text_of(word), "down")) {
        return smr_set_field(node, index, smr_text("down"), value, error);
    }
    if (smr_is_any_case(text_of(word), "swapped")) {
        node->given |= SMR_SWAPPED;
        return SAMERING_OK;
    }
    if (!smr_parse_number(text_of(word), &value.number)) {
        return smr_invalid_on(error, smr_about_node(index, node->name),
                              "%s is no weight, field=value or down; start a title or header line "
                              "with #, and put a name with spaces in double quotes",
                              smr_quote(text_of(word)).text);
    }
    if (node->given & SAMERING_WEIGHT) {
        return smr_invalid_on(error, smr_about_node(index, node->name),
                              "%s follows its weight; write one number, with no space in it",
                              smr_quote(text_of(word)).text);
    }
    SMR_TRY(read_number(scanner, "weight", word, &value, error));
    listing->ends_in_weight = scanner->at == scanner->size && !word.quoted;
    return smr_set_field(node, index, smr_text("weight"), value, error);
}

static samering_status append_node(const smr_scanner *scanner, smr_word name, smr_listing *listing,
                                   samering_error *error)
{
    const samering_allocator *allocator = &listing->options.allocator;
    SMR_TRY(smr_check_node_count(listing->count + 1, error));
    samering_node *nodes = smr_grow(allocator, listing->nodes, listing->count, sizeof *nodes);
    if (!nodes) {
        return smr_no_memory(error);
    }
    listing->nodes = nodes;
    size_t *lines = smr_grow(allocator, listing->node_lines, listing->count, sizeof *lines);
    if (!lines) {
        return smr_no_memory(error);
    }
    listing->node_lines = lines;
    lines[listing->count] = scanner->line;
    nodes[listing->count++] = (samering_node){.name = text_of(name)};
    return SAMERING_OK;
}

static samering_status parse_node(smr_scanner *scanner, smr_word name, smr_listing *listing,
                                  samering_error *error)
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
    if (!listing->weight_in_name_line && !name.quoted && smr_has_port_and_weight(text_of(name))) {
        listing->weight_in_name_line = scanner->line;
    }
    SMR_TRY(append_node(scanner, name, listing, error));
    size_t index = listing->count - 1;
    while (smr_more_words(scanner)) {
        smr_word word;
        SMR_TRY(smr_scan_word(scanner, false, &word, error));
        SMR_TRY(smr_skip_equals(scanner)
                    ? parse_field(scanner, word, &listing->nodes[index], index, error)
                    : parse_weight_or_mark(scanner, word, listing, error));
    }
    if (index == 0) {
        listing->first_is_lone_word =
            !name.quoted && !listing->nodes->given && !smr_has_port(text_of(name));
    }
    return SAMERING_OK;
}

static samering_status parse_line(smr_scanner *scanner, smr_listing *listing, samering_error *error)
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
                                    : parse_node(scanner, first, listing, error);
}

samering_status smr_parse(smr_scanner *scanner, smr_listing *listing, samering_error *error)
{
    do {
        SMR_TRY(parse_line(scanner, listing, error));
    } while (smr_next_line(scanner));
    return SAMERING_OK;
}
