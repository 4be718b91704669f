#include "base/message.h"

#include <stdio.h>

#include "base/bytes.h"
#include "base/secret.h"
#include "base/writer.h"

enum { LONGEST_QUOTE = 200, LONGEST_WORD = 40 };

void smr_format(char *buffer, size_t capacity, const char *format, va_list arguments)
{
    int size = vsnprintf(buffer, capacity, format, arguments);
    smr_end_string(&(smr_writer){buffer, capacity, size < 0 ? 0 : (size_t)size});
}

void smr_report(samering_error *error, samering_status status, smr_subject subject,
                const char *format, ...)
{
    if (!error) {
        return;
    }
    error->status = status;
    error->os_error = 0;
    error->node = subject.node;
    error->option = subject.option;
    size_t used = 0;
    if (subject.node != SAMERING_NONE) {
        bool named = subject.name.size > 0;
        used = (size_t)snprintf(error->message, sizeof error->message,
                                "nodes[%d]%s%s: ", (int)subject.node, named ? " " : "",
                                named ? smr_quote(subject.name).text : "");
    }
    va_list arguments;
    va_start(arguments, format);
    smr_format(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
}

smr_phrase smr_quote(samering_text text)
{
    smr_phrase phrase;
    smr_writer writer = {phrase.text, LONGEST_QUOTE, 0};
    char start[LONGEST_QUOTE + 4];
    smr_writer shown = {start, sizeof start, 0};
    smr_write_public(&shown, text, "***");
    smr_write_quoted(&writer, (samering_text){start, smr_min(shown.size, sizeof start)});
    smr_end_string(&writer);
    return phrase;
}

/* Levenshtein's, whatever the case of `word`. */
static size_t edit_distance(samering_text word, const char *choice)
{
    size_t row[LONGEST_WORD + 1];
    for (size_t i = 0; i <= word.size; i++) {
        row[i] = i;
    }
    for (; *choice; choice++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= word.size; i++) {
            size_t replaced = diagonal + (smr_lower(word.data[i - 1]) != *choice);
            diagonal = row[i];
            row[i] = smr_min(replaced, smr_min(row[i], row[i - 1]) + 1);
        }
    }
    return row[word.size];
}

const char *smr_nearest_name(samering_text word, size_t most_edits, smr_names *name_at,
                             const void *list)
{
    word.size = smr_min(word.size, LONGEST_WORD);
    const char *nearest = NULL;
    size_t least = smr_min(most_edits, word.size / 2 + 1) + 1;
    const char *name;
    for (size_t i = 0; (name = name_at(list, i)); i++) {
        size_t distance = *name ? edit_distance(word, name) : least;
        if (distance < least) {
            least = distance;
            nearest = name;
        }
    }
    return nearest;
}

smr_phrase smr_suggest_from(samering_text word, smr_names *name_at, const void *list)
{
    smr_phrase phrase;
    smr_writer writer = {phrase.text, sizeof phrase.text, 0};
    const char *name;
    /* "murmur3" is nearer to "murmur3-32" than to "murmur2". */
    for (size_t i = 0; word.size >= 3 && (name = name_at(list, i)); i++) {
        if (smr_starts_with(smr_text(name), word)) {
            smr_write_string(&writer, writer.size ? " or " : "did you mean ");
            smr_write_quoted(&writer, smr_text(name));
        }
    }
    if (!writer.size && (name = smr_nearest_name(word, LONGEST_WORD, name_at, list))) {
        smr_write_string(&writer, "did you mean ");
        smr_write_quoted(&writer, smr_text(name));
    }
    bool guessed = writer.size > 0;
    smr_write_string(&writer, guessed ? "?" : "");
    for (size_t i = 0; !guessed && (name = name_at(list, i)); i++) {
        smr_write_string(&writer, !*name ? "" : writer.size ? ", " : "choose from ");
        smr_write_string(&writer, name);
    }
    smr_end_string(&writer);
    return phrase;
}

static const char *choice_at(const void *choices, size_t index)
{
    return ((const char *const *)choices)[index];
}

smr_phrase smr_suggest(samering_text word, const char *const *choices)
{
    return smr_suggest_from(word, choice_at, choices);
}
