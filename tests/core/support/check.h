/* Checks that say which scheme or seed failed, and memory that lasts until the test ends. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <samering.h>

#define PRINTS(pattern, values) __attribute__((format(printf, pattern, values)))
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define TEXT(literal) ((samering_text)SAMERING_TEXT(literal))

#define TEST(name) static void name(void **state __attribute__((unused)))
#define CASE(name) cmocka_unit_test_teardown(name, end_test)
int end_test(void **state);

/* ---- Checks ---- */

typedef struct place {
    const char *file;
    int line;
    const char *code;
} place;

#define HERE(code) ((place){__FILE__, __LINE__, code})

#define check(condition) check_at(HERE(#condition), condition)
#define check_equal(got, wanted) check_equal_at(HERE(#got), got, wanted)
#define check_near(got, wanted, slack) check_near_at(HERE(#got), got, wanted, slack)
#define check_text(got, wanted) check_text_at(HERE(#got), got, wanted)
#define check_string(got, wanted) check_text_at(HERE(#got), text(got), text(wanted))

/* That `line` is printable UTF-8 and holds each of the words. */
#define check_says(line, ...) check_says_at(HERE(#line), line, (const char *[]){__VA_ARGS__, NULL})

/* These judge a call that was given `&problem`, and then clear it. */
extern samering_error problem;
#define check_ok(call) check_ok_at(HERE(#call), call)
#define check_fails(call, status, ...) \
    check_fails_at(HERE(#call), call, status, (const char *[]){__VA_ARGS__, NULL})
#define check_refused(call, ...) check_fails(call, SAMERING_INVALID, __VA_ARGS__)

/* The status of a call that gives a node or a count. */
samering_status status_of(int32_t answer);

/* Says what the test is working on, for the report of a failure. */
void note(const char *pattern, ...) PRINTS(1, 2);

_Noreturn void fail_at(place where, const char *pattern, ...) PRINTS(2, 3);
void check_equal_at(place where, uint64_t got, uint64_t wanted);
void check_near_at(place where, double got, double wanted, double slack);
void check_text_at(place where, samering_text got, samering_text wanted);
void check_says_at(place where, const char *line, const char *const *words);
void check_ok_at(place where, samering_status status);
void check_fails_at(place where, samering_status got, samering_status wanted,
                    const char *const *words);

static inline void check_at(place where, bool holds)
{
    if (!holds) {
        fail_at(where, "does not hold");
    }
}

/* ---- What the test holds: all of it is freed by drop_all() or at the test's end ---- */

void *hold(void *object, void (*release)(void *object));
void drop_all(void);

/* Zeroed, and of just that size, so that a sanitizer sees any overrun. */
void *scratch(size_t count, size_t size);

/* ---- Text ---- */

samering_text text(const char *string);
samering_text format(const char *pattern, ...) PRINTS(1, 2);
samering_text join(samering_text head, samering_text tail);
samering_text repeat(char byte, size_t count);
bool same_text(samering_text a, samering_text b);
int compare_text(samering_text a, samering_text b);

/* The length of the UTF-8 character at `at`, or 0 if none is there. */
size_t decode_utf8(samering_text string, size_t at, uint32_t *code_point);
bool is_utf8(samering_text string);

#endif
