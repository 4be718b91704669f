#include "base/message.h"

#include <stdio.h>

#include "base/bytes.h"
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
    smr_write_quoted(&writer, (samering_text){text.data, smr_min(text.size, LONGEST_QUOTE + 4)});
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

smr_phrase smr_suggest(samering_text word, const char *const *choices)
{
    word.size = smr_min(word.size, LONGEST_WORD);
    const char *nearest = NULL;
    size_t least = word.size / 2 + 2;
    for (const char *const *choice = choices; *choice; choice++) {
        size_t distance = edit_distance(word, *choice);
        if (distance < least) {
            least = distance;
            nearest = *choice;
        }
    }
    smr_phrase phrase;
    smr_writer writer = {phrase.text, sizeof phrase.text, 0};
    if (nearest) {
        smr_write_string(&writer, "did you mean ");
        smr_write_quoted(&writer, smr_text(nearest));
        smr_write_string(&writer, "?");
    }
    for (size_t i = 0; !nearest && choices[i]; i++) {
        smr_write_string(&writer, i ? ", " : "choose from ");
        smr_write_string(&writer, choices[i]);
    }
    smr_end_string(&writer);
    return phrase;
}
