#include "fleet.h"

samering_status coarse_hash(void *context, samering_text input, samering_hash *result,
                            samering_error *error)
{
    (void)error;
    const scheme *rule = context;
    dice mixer = {0};
    for (size_t i = 0; i < input.size; i++) {
        mixer.seed = mixer.seed * 257 + (unsigned char)input.data[i];
    }
    if (rule->traits & DIGEST_FUNCTION) {
        result->size = 16;
        for (size_t word = 0; word < 4; word++) {
            result->digest[word * 4 + 3] = (unsigned char)(roll(&mixer, 61) * 4);
        }
    } else {
        /* From the first position to the last, both included. */
        uint64_t last = rule->traits & WIDE ? UINT64_MAX : UINT32_MAX;
        uint64_t step = roll(&mixer, 61);
        result->is_integer = true;
        result->integer = step == 60 ? last : last / 60 * step;
    }
    return SAMERING_OK;
}

static samering_text hostile_text(dice *chance)
{
    // clang-format off
    static const char *const pieces[] = {
        "down", "scheme", "=", "weight=2", "label=", "zone", "swapped", "#", " # ", "\"", "'", "\\",
        "\\n", "\\x41", " ", "\t", "\n", "\r", "\r\n", ",", ";", "1", "1,000", "2.5", "-", "{}",
        "%s", "a", "B", "\x7f", "\x1b[0m", "\xc2\xa0", "\xc2\x85", "\xef\xbb\xbf", "\xe2\x80\x8b",
        "\xe2\x80\xa8", "\xe3\x80\x80", "\xe2\x80\x9c", "\xef\xbf\xbd", "caf\xc3\xa9",
        "\xf0\x9f\x94\x91", "[::1]:80", "unix:/a b", ""};
    // clang-format on
    samering_text whole = TEXT("");
    do {
        const char *piece = pieces[roll(chance, COUNT(pieces))];
        whole = join(whole, piece[0] ? text(piece) : TEXT("\0"));
    } while (whole.size < 40 && one_in(chance, 2));
    return whole;
}

static samering_text without_port(samering_text name)
{
    if (name.size > 6 && memcmp(name.data + name.size - 6, ":11211", 6) == 0) {
        name.size -= 6;
    }
    return name;
}

static bool is_used(const fleet *model, samering_text name)
{
    for (size_t i = 0; i < model->count; i++) {
        if (same_text(without_port(name), without_port(model->nodes[i].name)) ||
            same_text(without_port(name), without_port(model->nodes[i].label))) {
            return true;
        }
    }
    return false;
}

samering_text unused_name(dice *chance, const fleet *model)
{
    static const char *const ports[] = {":11211", ":11211", ":6379", ""};
    samering_text name;
    do {
        if (model->rule->clashing[0] && one_in(chance, 2)) {
            name = text(model->rule->clashing[roll(chance, 2)]);
        } else if (model->flavour & WITH_HOSTILE) {
            name = hostile_text(chance);
        } else {
            uint32_t number = roll(chance, 60);
            name = format("cache-%u%s", number, ports[roll(chance, COUNT(ports))]);
        }
    } while (is_used(model, name));
    return name;
}

static void give_random_fields(dice *chance, const fleet *model, samering_node *node)
{
    const scheme *rule = model->rule;
    if (rule->zero != NO_WEIGHTS && one_in(chance, 3)) {
        node->given |= SAMERING_WEIGHT;
        node->weight = (rule->traits & FRACTIONS) ? (1 + roll(chance, 12)) / 4.0
                                                  : (double)(1 + roll(chance, 3));
        if (rule->zero != ZERO_REFUSED && one_in(chance, 6)) {
            node->weight = 0;
        }
    }
    if ((rule->traits & NODE_VNODES) && one_in(chance, 5)) {
        node->vnodes = 1 + roll(chance, 50);
    }
    if (one_in(chance, 6)) {
        node->label = unused_name(chance, model);
    }
    if (one_in(chance, 2)) {
        node->zone = model->flavour & WITH_HOSTILE ? hostile_text(chance)
                                                   : format("zone-%u", roll(chance, 3));
    }
    if ((model->flavour & WITH_MARKS) && one_in(chance, 4)) {
        node->given |= SAMERING_DOWN;
        node->down = !one_in(chance, 4);
    }
}

samering_node random_node(dice *chance, const fleet *model)
{
    samering_node node = {.name = unused_name(chance, model)};
    give_random_fields(chance, model, &node);
    return node;
}

static samering_options random_options(dice *chance, const scheme *rule, unsigned flavour)
{
    samering_options options = options_for(rule);
    if ((rule->options & SAMERING_VNODES) && one_in(chance, 2)) {
        options.vnodes = 1 + roll(chance, 60);
    }
    if ((rule->options & SAMERING_POINTS_PER_HASH) && one_in(chance, 3)) {
        options.points_per_hash = 1 + roll(chance, 4);
    }
    if ((rule->options & SAMERING_DEFAULT_PORT) && one_in(chance, 2)) {
        options.default_port = 11211;
    }
    if ((rule->options & SAMERING_PROBES) && one_in(chance, 2)) {
        options.probes = 1 + roll(chance, 40);
    }
    if (rule->options & SAMERING_SLOTS) {
        options.slots = 1024U << roll(chance, 3);
    }
    if ((flavour & WITH_TIES) && (rule->traits & (DIGEST_FUNCTION | INTEGER_FUNCTION)) &&
        one_in(chance, 2)) {
        options.hash_function = coarse_hash;
        options.hash_context = (void *)rule;
    } else if ((rule->options & SAMERING_HASH) && one_in(chance, 2)) {
        options.hash = is_named(rule, "node-hashring") ? TEXT("sha1") : TEXT("md5");
    }
    if ((flavour & WITH_HOSTILE) && one_in(chance, 2)) {
        static const char *const tags[] = {"{}", "##", "\"\"", "  ", "=,", "\\\n", ":/"};
        options.hash_tag = text(tags[roll(chance, COUNT(tags))]);
    }
    return options;
}

static void drop_node(fleet *model, size_t index)
{
    model->count--;
    for (size_t i = index; i < model->count; i++) {
        model->nodes[i] = model->nodes[i + 1];
        model->swapped[i] = model->swapped[i + 1];
    }
}

static void drop_weightless(fleet *model)
{
    for (size_t i = model->count; model->rule->zero == ZERO_REMOVES && i-- > 0;) {
        if ((model->nodes[i].given & SAMERING_WEIGHT) && model->nodes[i].weight == 0) {
            drop_node(model, i);
        }
    }
}

static samering_node append_node(dice *chance, fleet *model)
{
    samering_node node = random_node(chance, model);
    model->swapped[model->count] = false;
    model->nodes[model->count++] = node;
    return node;
}

static void refill(dice *chance, fleet *model)
{
    model->count = 0;
    for (uint32_t left = 1 + roll(chance, 8); left > 0; left--) {
        append_node(chance, model);
    }
    drop_weightless(model);
}

fleet random_fleet(dice *chance, const scheme *rule, unsigned flavour)
{
    fleet model = {.rule = rule, .flavour = flavour};
    model.options = random_options(chance, rule, flavour);
    refill(chance, &model);
    return model;
}

samering *build_fleet(const fleet *model)
{
    return build(model->nodes, model->count, &model->options);
}

/* node-hashring forgets its swaps at the next add or remove. */
static void forget_swaps(fleet *model)
{
    for (size_t i = 0; i < model->count; i++) {
        if (model->swapped[i]) {
            model->nodes[i].label = (samering_text){0};
            model->swapped[i] = false;
        }
    }
}

static samering_node update_node(dice *chance, fleet *model)
{
    samering_node *node = &model->nodes[roll(chance, model->count)];
    samering_node update = {.name = node->name};
    give_random_fields(chance, model, &update);
    node->given |= update.given;
    node->weight = update.given & SAMERING_WEIGHT ? update.weight : node->weight;
    node->down = update.given & SAMERING_DOWN ? update.down : node->down;
    node->vnodes = update.vnodes ? update.vnodes : node->vnodes;
    node->label = update.label.size ? update.label : node->label;
    node->zone = update.zone.size ? update.zone : node->zone;
    return update;
}

static samering *add_some(dice *chance, fleet *model, const samering *ring)
{
    samering_node nodes[3];
    size_t count = 0;
    forget_swaps(model);
    if (model->count == FLEET_ROOM || (model->count && one_in(chance, 3))) {
        nodes[count++] = update_node(chance, model);
    }
    while (count < COUNT(nodes) && model->count < FLEET_ROOM && (!count || one_in(chance, 3))) {
        nodes[count++] = append_node(chance, model);
    }
    drop_weightless(model);
    return added(ring, nodes, count);
}

static samering *remove_some(dice *chance, fleet *model, const samering *ring)
{
    samering_text names[4] = {TEXT("never there")};
    size_t count = roll(chance, 2);
    do {
        size_t index = roll(chance, model->count);
        names[count++] = model->nodes[index].name;
        drop_node(model, index);
    } while (count < COUNT(names) && model->count && one_in(chance, 3));
    forget_swaps(model);
    samering *changed = NULL;
    check_ok(samering_remove(ring, names, count, &changed, &problem));
    return hold_ring(changed);
}

static samering *swap_one(dice *chance, fleet *model, const samering *ring)
{
    size_t index = roll(chance, model->count);
    samering_node *node = &model->nodes[index];
    samering_text name = unused_name(chance, model);
    samering *changed = swapped(ring, node->name, name);
    node->name = name;
    if (!node->label.size) {
        node->label = samering_node_at(changed, (int32_t)index)->label;
        model->swapped[index] = is_named(model->rule, "node-hashring");
    }
    return changed;
}

static samering *flip_mark(dice *chance, fleet *model, const samering *ring)
{
    samering_node *node = &model->nodes[roll(chance, model->count)];
    node->down = !node->down;
    return node->down ? marked_down(ring, node->name) : marked_up(ring, node->name);
}

static samering *start_over(dice *chance, fleet *model, const samering *ring)
{
    samering *changed = NULL;
    if (one_in(chance, 4)) {
        model->count = 0;
        check_ok(samering_clear(ring, &changed, &problem));
    } else {
        refill(chance, model);
        check_ok(samering_replace(ring, model->nodes, model->count, &changed, &problem));
    }
    return hold_ring(changed);
}

samering *random_change(dice *chance, fleet *model, const samering *ring)
{
    uint32_t kind = roll(chance, 16);
    if (kind < 6 || model->count == 0) {
        return add_some(chance, model, ring);
    }
    if (kind < 10) {
        return remove_some(chance, model, ring);
    }
    if (kind < 12 && (model->flavour & WITH_MARKS)) {
        return flip_mark(chance, model, ring);
    }
    return kind < 15 ? swap_one(chance, model, ring) : start_over(chance, model, ring);
}

void for_random_fleets(unsigned rounds, unsigned flavour,
                       void (*property)(dice *chance, fleet *model))
{
    for (unsigned index = 0; index < SCHEME_COUNT; index++) {
        for (unsigned round = 0; round < rounds; round++) {
            note("%s, round %u", schemes[index].name, round);
            dice chance = {.seed = (uint64_t)index << 32 | round};
            fleet model = random_fleet(&chance, &schemes[index], flavour);
            property(&chance, &model);
            drop_all();
        }
    }
}
