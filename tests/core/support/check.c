#include "check.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

samering_error problem;
static char subject[512];

void note(const char *pattern, ...)
{
    va_list values;
    va_start(values, pattern);
    vsnprintf(subject, sizeof subject, pattern, values);
    va_end(values);
}

void fail_at(place where, const char *pattern, ...)
{
    va_list values;
    va_start(values, pattern);
    fprintf(stderr, "%s:%d: %s: ", where.file, where.line, where.code);
    vfprintf(stderr, pattern, values);
    fprintf(stderr, subject[0] ? "\n    in %s\n" : "%s\n", subject);
    va_end(values);
    _fail(where.file, where.line);
    abort();
}

void check_equal_at(place where, uint64_t got, uint64_t wanted)
{
    if (got != wanted) {
        fail_at(where, "got %" PRId64 ", wanted %" PRId64, (int64_t)got, (int64_t)wanted);
    }
}

void check_near_at(place where, double got, double wanted, double slack)
{
    if (!(fabs(got - wanted) <= slack)) {
        fail_at(where, "got %.17g, wanted %.17g", got, wanted);
    }
}

void check_text_at(place where, samering_text got, samering_text wanted)
{
    if (!same_text(got, wanted)) {
        fail_at(where, "got <%.*s>, wanted <%.*s>", (int)got.size, got.size ? got.data : "",
                (int)wanted.size, wanted.size ? wanted.data : "");
    }
}

void check_says_at(place where, const char *line, const char *const *words)
{
    if (!line || !line[0]) {
        fail_at(where, "says nothing");
    }
    if (!is_utf8(text(line))) {
        fail_at(where, "is not UTF-8: %s", line);
    }
    for (const char *at = line; *at; at++) {
        if ((unsigned char)*at < ' ' || *at == 0x7f) {
            fail_at(where, "holds a control character: %s", line);
        }
    }
    for (; *words; words++) {
        if (!strstr(line, *words)) {
            fail_at(where, "does not say <%s>: %s", *words, line);
        }
    }
}

void check_ok_at(place where, samering_status status)
{
    if (status != SAMERING_OK) {
        fail_at(where, "failed: %s", problem.message);
    }
}

void check_fails_at(place where, samering_status got, samering_status wanted,
                    const char *const *words)
{
    if (got != wanted || problem.status != wanted) {
        fail_at(where, "got status %d, wanted %d: %s", (int)got, (int)wanted, problem.message);
    }
    check_says_at(where, problem.message, words);
    problem.status = SAMERING_OK;
    problem.message[0] = '\0';
}

samering_status status_of(int32_t answer)
{
    return answer == SAMERING_FAILED ? problem.status : SAMERING_OK;
}

typedef struct held {
    void *object;
    void (*release)(void *object);
    struct held *next;
} held;

static held *newest;

void *hold(void *object, void (*release)(void *object))
{
    held *entry = malloc(sizeof *entry);
    if (!entry || !object) {
        fail_at(HERE("hold"), "has nothing to hold");
    }
    *entry = (held){object, release, newest};
    newest = entry;
    return object;
}

void drop_all(void)
{
    while (newest) {
        held *entry = newest;
        newest = entry->next;
        entry->release(entry->object);
        free(entry);
    }
}

void *scratch(size_t count, size_t size)
{
    return hold(count ? calloc(count, size) : calloc(1, 1), free);
}

int end_test(void **state)
{
    (void)state;
    drop_all();
    subject[0] = '\0';
    problem = (samering_error){0};
    return 0;
}
