/* This folder stands in for what the vectors' tests use of cmocka, Jansson and POSIX, on systems
 * for which Debian has no libraries. The first failure ends the program. */
#ifndef TESTS_FOREIGN_CMOCKA_H
#define TESTS_FOREIGN_CMOCKA_H

#include <stdio.h>
#include <stdlib.h>

struct CMUnitTest {
    void (*run)(void **state);
    int (*end)(void **state);
};

#define cmocka_unit_test_teardown(run, end) \
    {                                       \
        run, end                            \
    }
#define cmocka_run_group_tests(tests, start, end) run_each(tests, sizeof(tests) / sizeof *(tests))
#define print_message printf
#define _fail(file, line) exit(1) /* NOLINT: the name is cmocka's */

static inline int run_each(const struct CMUnitTest *tests, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        tests[i].run(NULL);
        tests[i].end(NULL);
    }
    printf("%zu passed, 0 failed\n", count);
    return 0;
}

#ifdef _WIN32
#define setenv(name, value, replace) _putenv_s(name, value)
#define unsetenv(name) _putenv_s(name, "")
#endif

#endif
