/* sync, reload, previous and watchers. */
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/fleet.h"
#include "support/tally.h"

static char folder[] = "/tmp/samering-XXXXXX";

static int enter_folder(void **state)
{
    (void)state;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int leave_folder(void **state)
{
    (void)state;
    unlink("ring");
    return rmdir(folder);
}

static void deploy(const char *content)
{
    FILE *file = fopen("next", "w");
    check(file && fputs(content, file) >= 0 && fclose(file) == 0 && rename("next", "ring") == 0);
}

static samering *synced(const samering *ring, const samering_node *nodes, size_t count)
{
    samering *changed = NULL;
    check_ok(samering_sync(ring, nodes, count, NULL, 0, &changed, &problem));
    return hold_ring(changed);
}

static samering *reloaded(const samering *ring)
{
    samering *changed = NULL;
    check_ok(samering_reload(ring, &changed, &problem));
    return hold_ring(changed);
}

static bool is_down(const samering *ring, const char *name)
{
    return samering_node_at(ring, samering_find(ring, text(name), NULL))->down;
}

TEST(sync_keeps_marks_but_not_what_an_earlier_list_said)
{
    samering_node *nodes = plain_nodes(4);
    nodes[1].down = true;
    const samering *ring = marked_down(build(nodes, 3, NULL), nodes[0].name);
    check(synced(ring, nodes, 3) == ring);
    check(samering_previous(ring) == NULL);

    const samering *grown = synced(ring, plain_nodes(4), 4);
    check(is_down(grown, "cache-0:11211") && !is_down(grown, "cache-1:11211"));
    check_same_ring(samering_previous(grown), ring);
    check_same_ring(samering_previous(marked_up(grown, nodes[0].name)), ring);

    const samering *back = synced(synced(grown, plain_nodes(4) + 1, 3), plain_nodes(4), 4);
    check(!is_down(back, "cache-0:11211"));
    check(samering_previous(samering_previous(back)) == NULL);
}

TEST(a_list_that_moves_no_key_leaves_previous_alone)
{
    const samering_node *nodes = plain_nodes(3);
    const samering *two = build(nodes, 2, NULL);
    const samering *shuffled = synced(synced(two, nodes, 3), NODES(nodes[2], nodes[0], nodes[1]));
    check_text(name_of(shuffled, 0), nodes[2].name);
    check_same_ring(samering_previous(shuffled), two);
}

TEST(several_marks_are_all_made_or_none_is)
{
    const samering *ring = parse(TEXT("a\nb\nc\n"));
    samering_text names[] = {TEXT("a"), TEXT("c"), TEXT("nobody")};
    samering *changed = NULL;
    check_refused(samering_mark(ring, names, 3, true, &changed, &problem), "\"nobody\"");
    check_ok(samering_mark(ring, names, 2, true, &changed, &problem));
    check_same_ring(hold_ring(changed), parse(TEXT("a down\nb\nc down\n")));
}

static void check_history(dice *chance, fleet *model)
{
    const samering *fresh = build_fleet(model);
    samering_node *nodes = scratch(model->count + 1, sizeof *nodes);
    memcpy(nodes, model->nodes, model->count * sizeof *nodes);
    nodes[model->count] = random_node(chance, model);
    const samering *ring = synced(fresh, nodes, model->count + 1);
    ring = synced(ring, nodes + 1, model->count);
    check_same_ring(synced(ring, nodes, model->count), fresh);
}

TEST(the_same_list_gives_the_same_ring_whatever_the_history)
{
    for_random_fleets(3, WITH_MARKS, check_history);
}

TEST(a_thousand_changes_leave_no_more_memory_than_two)
{
    tally memory = {0};
    samering *ring = NULL;
    const samering_node *nodes = plain_nodes(12);
    check_ok(samering_new(nodes, 3, OPTIONS(.allocator = counted_by(&memory)), &ring, &problem));
    size_t early = 0;
    for (size_t i = 0; i <= 1000; i++) {
        samering *next = NULL;
        check_ok(samering_sync(ring, nodes + i % 5, 3, NULL, 0, &next, &problem));
        samering_free(ring);
        ring = next;
        early = i == 5 ? memory.bytes : early;
    }
    check_equal(memory.bytes, early);
    samering_free(ring);
    check_equal(memory.blocks, 0);
}

TEST(reload_takes_settings_too_but_keeps_overrides_and_marks)
{
    deploy("scheme = redis-rb\na:1\nb:1 down\n");
    samering *loaded = NULL;
    check_ok(samering_load("ring", OPTIONS(.vnodes = 5), &loaded, &problem));
    const samering *ring = marked_down(hold_ring(loaded), TEXT("a:1"));
    check(chdir("/") == 0);
    check(!samering_changed(ring, reloaded(ring)));
    check(chdir(folder) == 0);

    deploy("# only a comment is new\nscheme = redis-rb\na:1\nb:1 down\n");
    check(!samering_changed(ring, reloaded(ring)));
    check(is_down(reloaded(marked_up(ring, TEXT("b:1"))), "b:1"));

    deploy("scheme = circle\nvnodes = 99\na:1\nb:1\nc:1\n");
    const samering *changed = reloaded(ring);
    check(samering_changed(ring, changed));
    check_same_ring(changed, parse(TEXT("scheme = circle\nvnodes = 5\na:1 down\nb:1\nc:1\n")));
    check_same_ring(samering_previous(changed), ring);

    samering *refused = NULL;
    deploy("# nothing\n");
    check_refused(samering_reload(ring, &refused, &problem), "ring: ", "no node");
    check_refused(samering_reload(parse(TEXT("a")), &refused, &problem), "no file");
}

TEST(a_reload_refuses_an_error_message_and_warns_of_a_lost_scheme)
{
    deploy("scheme = balanced\na:1\nb:1\n");
    samering *ring = NULL;
    check_ok(samering_load("ring", NULL, &ring, &problem));
    hold_ring(ring);
    static const char *const messages[] = {"Unauthorized\n", "Error 503", "nil\n", "404"};
    for (size_t i = 0; i < COUNT(messages); i++) {
        samering *refused = NULL;
        deploy(messages[i]);
        check_refused(samering_reload(ring, &refused, &problem), "error message");
    }
    deploy("scheme = balanced\nlocalhost\n");
    check(!samering_warning(reloaded(ring), 0));
    deploy("a:1\nb:1\n");
    check_says(samering_warning(reloaded(ring), 0), "no longer names the scheme balanced");
    deploy("scheme = ketama\nc:1\nd:1\n");
    check(!samering_warning(reloaded(ring), 0));
}

typedef struct follower {
    const samering *ring;
    samering_watcher *watcher;
} follower;

static void free_watcher(void *watcher)
{
    samering_watcher_free(watcher);
}

static follower follow(double every, const samering_options *options)
{
    samering *ring = NULL;
    samering_watcher *watcher = NULL;
    check_ok(samering_watch("ring", every, options, NULL, 0, &ring, &watcher, &problem));
    return (follower){hold_ring(ring), hold(watcher, free_watcher)};
}

static samering_status look(follower *it)
{
    samering *next = NULL;
    samering_status status = samering_watcher_check(it->watcher, it->ring, &next, &problem);
    it->ring = next ? hold_ring(next) : it->ring;
    return status;
}

TEST(a_watcher_takes_a_file_that_two_checks_find_the_same)
{
    deploy("a:1\n");
    follower eager = follow(0, NULL);
    follower slow = follow(1000, NULL);
    deploy("a:1\nb:1 down\n");
    for (size_t checks = 1; checks <= 2; checks++) {
        check_ok(look(&eager));
        check_ok(look(&slow));
        check_equal(samering_size(eager.ring), checks);
        check_equal(samering_size(slow.ring), 1);
    }
    check(is_down(marked_up(eager.ring, TEXT("b:1")), "b:1"));

    /* A reload by hand, and the file put back before the watcher saw either. */
    deploy("c:1\n");
    eager.ring = reloaded(eager.ring);
    deploy("a:1\nb:1 down\n");
    check_ok(look(&eager));
    check_ok(look(&eager));
    check_equal(samering_size(eager.ring), 2);
}

static void check_told_once(follower *it, const char *cause)
{
    const samering *before = it->ring;
    check_ok(look(it));
    samering_status status = look(it);
    check(status != SAMERING_OK);
    check_fails(status, status, cause, "last good ring");
    for (int i = 0; i < 3; i++) {
        check_ok(look(it));
    }
    check(it->ring == before);
}

TEST(a_bad_deploy_loses_nothing_and_is_told_once)
{
    deploy("a:1\n");
    follower it = follow(0, NULL);
    deploy("");
    check_told_once(&it, "no node");
    deploy("a:1 -5\n");
    check_told_once(&it, "line 1");
    deploy("<html>\n");
    check_told_once(&it, "web page");
    deploy("null\n");
    check_told_once(&it, "JSON");
    check(unlink("ring") == 0);
    check_told_once(&it, "cannot read");
    check(mkfifo("ring", 0600) == 0);
    check_told_once(&it, "plain file");

    size_t told = 0;
    for (int i = 0; i < 10; i++) {
        deploy(format("a:1\nb:%d\n", i + 1).data);
        told += look(&it) != SAMERING_OK;
    }
    check_equal(told, 1);
    check_says(problem.message, "still changing");
    check_equal(samering_size(it.ring), 1);
    problem = (samering_error){0};
    check_ok(look(&it));
    check_equal(samering_size(it.ring), 2);
}

TEST(a_watcher_that_was_short_of_memory_tries_again)
{
    static tally memory;
    for (size_t refused = 1, failures = 0; refused == failures + 1; refused++) {
        note("allocation %zu", refused);
        deploy("a:1\n");
        follower it = follow(0, OPTIONS(.allocator = counted_by(&memory)));
        deploy("a:1\nb:1\n");
        check_ok(look(&it));
        memory.refuse = memory.requests + refused;
        failures += look(&it) != SAMERING_OK;
        memory.refuse = 0;
        problem = (samering_error){0};
        check_ok(look(&it));
        check_ok(look(&it));
        check_equal(samering_size(it.ring), 2);
        drop_all();
        check_equal(memory.blocks, 0);
    }
}

int main(void)
{
    const struct CMUnitTest following[] = {
        CASE(sync_keeps_marks_but_not_what_an_earlier_list_said),
        CASE(a_list_that_moves_no_key_leaves_previous_alone),
        CASE(several_marks_are_all_made_or_none_is),
        CASE(the_same_list_gives_the_same_ring_whatever_the_history),
        CASE(a_thousand_changes_leave_no_more_memory_than_two),
        CASE(reload_takes_settings_too_but_keeps_overrides_and_marks),
        CASE(a_reload_refuses_an_error_message_and_warns_of_a_lost_scheme),
        CASE(a_watcher_takes_a_file_that_two_checks_find_the_same),
        CASE(a_bad_deploy_loses_nothing_and_is_told_once),
        CASE(a_watcher_that_was_short_of_memory_tries_again),
    };
    return cmocka_run_group_tests(following, enter_folder, leave_folder);
}
