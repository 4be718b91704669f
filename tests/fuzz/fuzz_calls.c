/* The bytes choose a scheme, options and a history of calls, good, bad and starved of memory.
 * After each, the ring must equal a fresh build, and its answers must agree with each other. */
#include "support/fleet.h"
#include "support/tally.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static tally memory;

static void check_answers(dice *chance, const fleet *model, const samering *ring)
{
    samering_text key = random_bytes(chance, roll(chance, 80));
    int32_t owner = get(ring, key);
    node_list order = replicas_of(ring, key, 1 + roll(chance, FLEET_ROOM), one_in(chance, 2));
    check_equal(get_many(ring, &key, 1)[0], owner);
    check_equal(order.count ? order.at[0] : SAMERING_NONE, owner);
    if (is_ring(model->rule) || model->rule->search == SLOTS) {
        check_equal(owner_of(ring, position_of(ring, key)), owner);
    }
    if (owner != SAMERING_NONE) {
        node_list heirs = replicas_of(ring, key, 2, false);
        check(!model->nodes[owner].down);
        check_equal(get(marked_down(ring, name_of(ring, owner)), key),
                    heirs.count == 2 ? heirs.at[1] : SAMERING_NONE);
    }
}

/* Whether the call is taken or refused, it leaves nothing behind. */
static void try_wild_call(dice *chance, const samering *ring)
{
    static const double weights[] = {0, 1, 2, 0.5, -1, 1e-320, 1e6, 1e13};
    samering_node node = {.name = random_bytes(chance, roll(chance, 6))};
    node.label = random_bytes(chance, one_in(chance, 3) ? roll(chance, 4) : 0);
    node.weight = weights[roll(chance, COUNT(weights))];
    node.vnodes = one_in(chance, 4) ? 1U << 30 : 0;
    node.given = roll(chance, 32);
    samering_text present =
        samering_size(ring) ? name_of(ring, (int32_t)roll(chance, samering_size(ring))) : node.name;

    size_t blocks = memory.blocks;
    samering *changed = NULL;
    memory.refuse = memory.requests + roll(chance, 12);
    memory.most = 1 << 20;
    uint32_t kind = roll(chance, 4);
    samering_status status = SAMERING_OK;
    if (kind < 2) {
        node.name = kind ? present : node.name;
        status = samering_add(ring, &node, 1, &changed, &problem);
    } else if (kind == 2) {
        status = samering_swap(ring, present, node.name, &changed, &problem);
    } else {
        status = samering_remove(ring, &present, 1, &changed, &problem);
    }
    memory.refuse = memory.most = 0;
    check_equal(changed != NULL, status == SAMERING_OK);
    if (status != SAMERING_OK) {
        check_fails(status, status, " ");
    }
    samering_free(changed);
    check_equal(memory.blocks, blocks);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    dice chance = {.bytes = bytes, .left = size};
    const scheme *rule = &schemes[roll(&chance, SCHEME_COUNT)];
    fleet model = random_fleet(&chance, rule, roll(&chance, 8));
    model.options.allocator = counted_by(&memory);
    note("%s", rule->name);

    const samering *ring = build_fleet(&model);
    for (int step = 0; step < 12 && chance.left > 0; step++) {
        if (one_in(&chance, 3)) {
            try_wild_call(&chance, ring);
        }
        if (one_in(&chance, 4) && !model.options.hash_function) {
            samering *loaded = NULL;
            samering_options allocator = {.allocator = model.options.allocator};
            check_ok(samering_loads(dump_of(ring), &allocator, &loaded, &problem));
            ring = hold_ring(loaded);
        }
        ring = random_change(&chance, &model, ring);
        check_same_ring(ring, build_fleet(&model));
        check_answers(&chance, &model, ring);
    }
    drop_all();
    check_equal(memory.blocks, 0);
    return 0;
}
