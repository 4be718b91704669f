/* Refuses the first allocation, then the second, and so on, through every call. */
#include "support/rings.h"
#include "support/tally.h"

static tally memory;

typedef enum call {
    NEW,
    LOADS,
    LOADS_UTF16,
    LOAD,
    ADD,
    UPDATE,
    REMOVE,
    REPLACE,
    CLEAR,
    SWAP,
    MARK_DOWN,
    MARK_UP,
    FINGERPRINT,
    DUMP,
    SHARES,
    DIFF,
    MOVES,
    CALL_COUNT
} call;

typedef struct subject {
    samering_options options;
    const samering_node *nodes;
    const samering *ring;
    const samering *other;
} subject;

/* Sums up a success as text, to show that a call which survives a refusal is still right. */
typedef struct outcome {
    samering *ring;
    samering_text summary;
} outcome;

static samering_status report(call which, const subject *on, outcome *out)
{
    char written[1024] = "";
    size_t size = 0;
    double shares[4] = {0};
    samering_move moves[50];
    samering_difference *difference = NULL;
    samering_status status = SAMERING_OK;
    if (which == FINGERPRINT) {
        status = samering_fingerprint(on->ring, written, &problem);
    } else if (which == DUMP) {
        status = samering_dump(on->ring, written, sizeof written - 1, &size, &problem);
    } else if (which == SHARES) {
        status = samering_shares(on->ring, shares, &problem);
    } else if (which == DIFF) {
        status = samering_diff(on->ring, on->other, &difference, &problem);
    } else {
        status = samering_moves(on->ring, on->other, sample_keys(), 50, moves, &size, &problem);
    }
    check(status == SAMERING_OK || difference == NULL);
    out->summary =
        format("%s %zu %a %a", written, size, shares[0], difference ? difference->moved : 0);
    samering_difference_free(difference);
    return status;
}

static samering_status perform(call which, const subject *on, outcome *out)
{
    const samering *ring = on->ring;
    samering_text name = on->nodes[0].name;
    samering_options allocator = {.allocator = on->options.allocator};
    switch (which) {
    case NEW:
        return samering_new(on->nodes, 4, &on->options, &out->ring, &problem);
    case LOADS:
        return samering_loads(TEXT("title\n\"a\\n:1\"\nb:1\n"), &on->options, &out->ring, &problem);
    case LOADS_UTF16:
        return samering_loads(TEXT("\xff\xfen\0 \0001\0"), &on->options, &out->ring, &problem);
    case LOAD:
        return samering_load(SOURCE_ROOT "/tests/stored/format-1.ring", &allocator, &out->ring,
                             &problem);
    case ADD:
        return samering_add(ring, on->nodes + 4, 2, &out->ring, &problem);
    case UPDATE:
        return samering_add(ring, NODES({name, .label = TEXT("l")}), &out->ring, &problem);
    case REMOVE:
        return samering_remove(ring, &name, 1, &out->ring, &problem);
    case REPLACE:
        return samering_replace(ring, on->nodes + 2, 4, &out->ring, &problem);
    case CLEAR:
        return samering_clear(ring, &out->ring, &problem);
    case SWAP:
        return samering_swap(ring, name, TEXT("renamed"), &out->ring, &problem);
    case MARK_DOWN:
        return samering_mark_down(ring, name, &out->ring, &problem);
    case MARK_UP:
        return samering_mark_up(ring, on->nodes[1].name, &out->ring, &problem);
    default:
        return report(which, on, out);
    }
}

static void starve(call which, const subject *on)
{
    size_t blocks = memory.blocks;
    size_t before = memory.requests;
    outcome wanted = {0};
    check_ok(perform(which, on, &wanted));
    size_t requests = memory.requests - before;
    check(requests > 0 || !wanted.ring);
    size_t with_wanted = memory.blocks;

    for (size_t refused = 1; refused <= requests; refused++) {
        note("%s, call %d, allocation %zu", on->options.scheme.data, (int)which, refused);
        outcome got = {0};
        memory.refuse = memory.requests + refused;
        samering_status status = perform(which, on, &got);
        memory.refuse = 0;
        if (status != SAMERING_OK) {
            check_fails(status, SAMERING_NO_MEMORY, "memory");
            check(got.ring == NULL);
        } else if (wanted.ring) {
            check_same_ring(got.ring, wanted.ring);
            check_equal(warning_count(got.ring), warning_count(wanted.ring));
        } else {
            check_text(got.summary, wanted.summary);
        }
        samering_free(got.ring);
        check_equal(memory.blocks, with_wanted);
    }
    samering_free(wanted.ring);
    check_equal(memory.blocks, blocks);
}

static subject subject_for(samering_options options)
{
    samering_node *nodes = plain_nodes(6);
    nodes[1].down = true;
    nodes[2].zone = TEXT("east");
    if (scheme_named(options.scheme.data)->zero == ZERO_IS_ONE) {
        nodes[3].given = SAMERING_WEIGHT; /* for a warning */
    }
    options.allocator = counted_by(&memory);
    return (subject){options, nodes, build(nodes, 4, &options), build(nodes + 2, 3, &options)};
}

TEST(a_refused_allocation_is_a_clean_error_and_the_old_ring_stays_whole)
{
    size_t count = 0;
    const samering_options *every = every_hash(&count);
    for (size_t i = 0; i < count; i++) {
        if (!every[i].hash.size || !same_text(every[i].scheme, TEXT("twemproxy"))) {
            subject on = subject_for(every[i]);
            for (call which = NEW; which < CALL_COUNT; which++) {
                starve(which, &on);
            }
            check_same_ring(on.ring, build(on.nodes, 4, &every[i]));
        }
    }
    drop_all();
    check_equal(memory.blocks, 0);
}

TEST(a_starved_balancer_keeps_its_counts)
{
    subject on = subject_for(options_for(scheme_named("ketama")));
    size_t blocks = memory.blocks;
    size_t failures = 0;
    for (size_t refused = 1; refused == failures + 1; refused++) {
        note("allocation %zu", refused);
        memory.refuse = memory.requests + refused;
        samering_balancer *balancer = NULL;
        samering_status status = samering_balancer_new(on.ring, 1, &balancer, &problem);
        uint64_t acquired = 0;
        for (size_t step = 0; step < 12 && status == SAMERING_OK; step++) {
            const samering *ring = step / 4 % 2 ? on.other : on.ring;
            status = status_of(samering_acquire(balancer, ring, TEXT("hot"), &problem));
            acquired += status == SAMERING_OK;
        }
        memory.refuse = 0;
        if (status != SAMERING_OK) {
            check_fails(status, SAMERING_NO_MEMORY, "memory");
            failures++;
        }
        for (size_t i = 0; i < 6 && balancer; i++) {
            acquired -= samering_in_flight(balancer, on.nodes[i].name);
        }
        check_equal(acquired, 0);
        samering_balancer_free(balancer);
        check_equal(memory.blocks, blocks);
    }
    check(failures >= 2);
}

TEST(look_ups_allocate_nothing)
{
    enum { MANY = 100 };
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        options.allocator = counted_by(&memory);
        const samering *ring = build(plain_nodes(MANY), MANY, &options);
        ring = marked_down(ring, name_of(ring, 0));
        samering_text key = repeat('k', 5000);
        int32_t owners[MANY];
        size_t order[MANY];
        size_t starts[MANY + 1];
        size_t before = memory.requests;
        check_equal(replicas_of(ring, key, MANY, true).at[0], get(ring, key));
        check_equal(get_many(ring, &key, 1)[0], get(ring, key));
        check_ok(samering_group(ring, sample_keys(), MANY, owners, order, starts, &problem));
        samering_free(samering_copy(ring));
        check_equal(memory.requests, before);
    }
}

TEST(a_ring_knows_its_memory_and_changes_leave_it_flat)
{
    EACH_SCHEME(rule) {
        samering_options options = options_for(rule);
        options.allocator = counted_by(&memory);
        const samering_node *nodes = plain_nodes(5);
        samering *ring = NULL;
        check_ok(samering_new(nodes, 4, &options, &ring, &problem));
        size_t first = memory.bytes;
        check_near((double)samering_memory(ring), (double)first, 256);
        for (int step = 0; step < 40; step++) {
            samering *changed = NULL;
            check_ok(step % 2 ? samering_remove(ring, &nodes[4].name, 1, &changed, &problem)
                              : samering_add(ring, nodes + 4, 1, &changed, &problem));
            samering_free(ring);
            ring = changed;
        }
        check_equal(memory.bytes, first);
        samering_free(ring);
        check_equal(memory.blocks, 0);
    }
}

TEST(a_diff_with_many_flows_may_be_starved_as_it_grows)
{
    subject on = {.options = {.scheme = TEXT("nginx"), .allocator = counted_by(&memory)},
                  .nodes = plain_nodes(60)};
    on.ring = build(on.nodes, 30, &on.options);
    on.other = build(on.nodes + 30, 30, &on.options);
    starve(DIFF, &on);
}

int main(void)
{
    const struct CMUnitTest allocation[] = {
        CASE(a_refused_allocation_is_a_clean_error_and_the_old_ring_stays_whole),
        CASE(a_starved_balancer_keeps_its_counts),
        CASE(look_ups_allocate_nothing),
        CASE(a_ring_knows_its_memory_and_changes_leave_it_flat),
        CASE(a_diff_with_many_flows_may_be_starved_as_it_grows),
    };
    return cmocka_run_group_tests(allocation, NULL, NULL);
}
