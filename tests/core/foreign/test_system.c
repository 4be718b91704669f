/* What the core asks of the operating system: files and a clock. Run in an empty folder. */
#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "../support/rings.h"

#define NAME "größe-ключ.ring"

static void write_ring(const char *content)
{
#ifdef _WIN32
    FILE *file = _wfopen(L"" NAME, L"wb");
#else
    FILE *file = fopen(NAME, "wb");
#endif
    check(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

TEST(a_missing_file_gives_the_reason)
{
    samering *ring = NULL;
    check_fails(samering_load("absent.ring", NULL, &ring, &problem), SAMERING_UNREADABLE,
                "absent.ring", "No such file");
    check_equal(problem.os_error, ENOENT);
}

/* In text mode, Windows would take Ctrl-Z for the end of the file and lose the second node. */
TEST(a_file_is_read_as_bytes)
{
    samering *ring = NULL;
    write_ring("scheme = ketama\r\na\r\n# \x1a\r\nb\r\n");
    check_ok(samering_load(NAME, NULL, &ring, &problem));
    check_equal(size_of(hold_ring(ring)), 2);
}

TEST(a_watcher_follows_its_file_from_another_folder)
{
    samering *ring = NULL;
    samering_watcher *watcher = NULL;
    write_ring("scheme = ketama\r\na\r\n");
    check_ok(samering_watch(NAME, 0.05, NULL, NULL, 0, &ring, &watcher, &problem));
    check_equal(size_of(hold_ring(ring)), 1);
    write_ring("scheme = ketama\r\na\r\nb\r\n");
    check_equal(chdir(".."), 0);
    for (time_t start = time(NULL); size_of(ring) == 1;) {
        check(time(NULL) < start + 60);
        if (samering_watcher_due(watcher)) {
            check_ok(samering_watcher_check(watcher, ring, &ring, &problem));
            hold_ring(ring);
        }
    }
    check_equal(size_of(ring), 2);
    samering_watcher_free(watcher);
}

int main(void)
{
    const struct CMUnitTest system[] = {
        CASE(a_missing_file_gives_the_reason),
        CASE(a_file_is_read_as_bytes),
        CASE(a_watcher_follows_its_file_from_another_folder),
    };
    return cmocka_run_group_tests(system, NULL, NULL);
}
