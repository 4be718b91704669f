/* Filling in a samering_error, which may always be NULL. */
#ifndef SMR_MESSAGE_H
#define SMR_MESSAGE_H

#include <stdarg.h>

#include "samering.h"

/* To MinGW's gcc, plain `printf` is an old one of Microsoft's, which has no %zu. */
#if defined(__MINGW32__) && !defined(__clang__)
#define SMR_PRINTF(format_at) __attribute__((format(gnu_printf, format_at, (format_at) + 1)))
#else
#define SMR_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#endif

/* Leaves the calling function with the status, unless it is SAMERING_OK. */
#define SMR_TRY(call)                   \
    do {                                \
        samering_status tried = (call); \
        if (tried != SAMERING_OK) {     \
            return tried;               \
        }                               \
    } while (0)

/* The same for calls that give a node: SAMERING_FAILED on failure. */
#define SMR_TRY_NODE(call)           \
    do {                             \
        if ((call) != SAMERING_OK) { \
            return SAMERING_FAILED;  \
        }                            \
    } while (0)

/* Returned by value, so that `smr_quote(name).text` can stand among a call's arguments. */
typedef struct smr_phrase {
    char text[384];
} smr_phrase;

/* What an error is about. */
typedef struct smr_subject {
    int32_t node; /* index in the call's nodes, or SAMERING_NONE */
    samering_text name;
    unsigned option;
} smr_subject;

static inline smr_subject smr_about_node(size_t index, samering_text name)
{
    return (smr_subject){.node = (int32_t)index, .name = name};
}

static inline smr_subject smr_about_option(unsigned option)
{
    return (smr_subject){.node = SAMERING_NONE, .option = option};
}

/* Like vsnprintf, but never cuts a character in two. */
void smr_format(char *buffer, size_t capacity, const char *format, va_list arguments);

void smr_report(samering_error *error, samering_status status, smr_subject subject,
                const char *format, ...) SMR_PRINTF(4);

/* These give the status, and are macros so that static analysis can see that. */
#define smr_fail_on(error, status, ...) (smr_report(error, status, __VA_ARGS__), (status))
#define smr_fail(error, status, ...) smr_fail_on(error, status, smr_about_option(0), __VA_ARGS__)
#define smr_invalid(error, ...) smr_fail(error, SAMERING_INVALID, __VA_ARGS__)
#define smr_invalid_on(error, ...) smr_fail_on(error, SAMERING_INVALID, __VA_ARGS__)
#define smr_no_memory(error) smr_fail(error, SAMERING_NO_MEMORY, "out of memory")

/* Safe to print: with no URL's password, and cut short if long. */
smr_phrase smr_quote(samering_text text);

/* Gives the names in a list: NULL past the last, and "" for one that is not on offer. */
typedef const char *smr_names(const void *list, size_t index);

/* The name that is fewest edits from `word`; NULL if none is near. */
const char *smr_nearest_name(samering_text word, size_t most_edits, smr_names *name_at,
                             const void *list);

/* `did you mean "x"?`, or the whole list when nothing is near. NULL ends `choices`. */
smr_phrase smr_suggest(samering_text word, const char *const *choices);
smr_phrase smr_suggest_from(samering_text word, smr_names *name_at, const void *list);

#endif
